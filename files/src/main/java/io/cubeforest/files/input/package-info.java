/** A file as bytes and as text: standard input, gzip, format and encoding. */
@NullMarked
package io.cubeforest.files.input;

import org.jspecify.annotations.NullMarked;
