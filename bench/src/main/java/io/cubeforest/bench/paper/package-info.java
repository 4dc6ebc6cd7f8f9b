/** The paper's experiments (§6.3, §6.4), run on its B-tree and on a store. */
@NullMarked
package io.cubeforest.bench.paper;

import org.jspecify.annotations.NullMarked;
