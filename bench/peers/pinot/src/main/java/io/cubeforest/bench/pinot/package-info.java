/** Pinot's segment builder and its server's query engine, without a cluster. */
@NullMarked
package io.cubeforest.bench.pinot;

import org.jspecify.annotations.NullMarked;
