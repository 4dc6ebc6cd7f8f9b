/** The paper's own index (§6.1, §6.2), as a baseline: a paged B-tree for each spine, with counted I/O. */
@NullMarked
package io.cubeforest.bench.btree;

import org.jspecify.annotations.NullMarked;
