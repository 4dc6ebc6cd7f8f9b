/** The flags that several commands share. */
@NullMarked
package io.cubeforest.cli.options;

import org.jspecify.annotations.NullMarked;
