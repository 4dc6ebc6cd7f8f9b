/** Finds the cheapest forest that meets a bound on search cost (§3.3, §5.1 and the appendix). It does no I/O. */
@NullMarked
package io.cubeforest.planner;

import org.jspecify.annotations.NullMarked;
