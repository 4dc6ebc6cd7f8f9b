/** What every benchmark needs around it: scratch space, processes, timing, and reports of its results. */
@NullMarked
package io.cubeforest.bench.harness;

import org.jspecify.annotations.NullMarked;
