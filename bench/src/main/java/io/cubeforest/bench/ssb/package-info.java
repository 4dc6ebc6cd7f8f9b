/** The Star Schema Benchmark (O'Neil, O'Neil and Chen, 2009), on one flat table derived from TPC-H. */
@NullMarked
package io.cubeforest.bench.ssb;

import org.jspecify.annotations.NullMarked;
