/** The HTTP protocol, and answers as JSON and CSV. The resource {@code openapi.yaml} describes the routes. */
@NullMarked
package io.cubeforest.service.http;

import org.jspecify.annotations.NullMarked;
