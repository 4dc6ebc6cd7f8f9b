/** The commands that read files: {@code init}, {@code load} and {@code publish}. */
@NullMarked
package io.cubeforest.cli.files;

import org.jspecify.annotations.NullMarked;
