/** What every benchmark needs around it: scratch space, and tables for its results. */
@NullMarked
package io.cubeforest.bench.harness;

import org.jspecify.annotations.NullMarked;
