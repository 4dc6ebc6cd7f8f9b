/** Load on real server processes: throughput beside an empty call, and freshness. */
@NullMarked
package io.cubeforest.bench.rpc;

import org.jspecify.annotations.NullMarked;
