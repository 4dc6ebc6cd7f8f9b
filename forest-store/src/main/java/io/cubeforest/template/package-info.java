/** The shape of a forest: which roll-ups it keeps, and under which others (§2.3 to §6.1). */
@NullMarked
package io.cubeforest.template;

import org.jspecify.annotations.NullMarked;
