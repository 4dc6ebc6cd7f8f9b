/** The query service. Only the client is public API. */
@NullMarked
package io.cubeforest.service;

import org.jspecify.annotations.NullMarked;
