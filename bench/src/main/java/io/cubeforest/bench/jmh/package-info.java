/** JMH benchmarks of the inner loops, through public APIs. */
@NullMarked
package io.cubeforest.bench.jmh;

import org.jspecify.annotations.NullMarked;
