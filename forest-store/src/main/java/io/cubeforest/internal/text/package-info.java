/** Reads YAML, and escapes and matches text. Unlike the other internal packages, this one serves all of our modules. */
@NullMarked
package io.cubeforest.internal.text;

import org.jspecify.annotations.NullMarked;
