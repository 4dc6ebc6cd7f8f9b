/** The events that benchmarks and experiments share. */
@NullMarked
package io.cubeforest.bench.workload;

import org.jspecify.annotations.NullMarked;
