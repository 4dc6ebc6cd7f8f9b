/** Measures what planning gains, and how well the planner predicts it. */
@NullMarked
package io.cubeforest.bench.planned;

import org.jspecify.annotations.NullMarked;
