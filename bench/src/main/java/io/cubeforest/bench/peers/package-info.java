/** Pinot and ClickHouse, each in a process of its own that times its statements. */
@NullMarked
package io.cubeforest.bench.peers;

import org.jspecify.annotations.NullMarked;
