/** Files of every format behind one interface: named columns, and rows of values. */
@NullMarked
package io.cubeforest.files.table;

import org.jspecify.annotations.NullMarked;
