/**
 * The syntax tree, which is immutable and so may be shared by threads. Each {@code at} is the offset, in chars, at
 * which errors about a node point.
 */
@NullMarked
package io.cubeforest.sql.tree;

import org.jspecify.annotations.NullMarked;
