/** The HTTP protocol, and answers as JSON. */
@NullMarked
package io.cubeforest.service.http;

import org.jspecify.annotations.NullMarked;
