/** A small client for the query service. Start at {@link io.cubeforest.client.CubeforestClient}. */
@NullMarked
package io.cubeforest.client;

import org.jspecify.annotations.NullMarked;
