/** Delimited text: its delimiter, its header and its rows. */
@NullMarked
package io.cubeforest.files.csv;

import org.jspecify.annotations.NullMarked;
