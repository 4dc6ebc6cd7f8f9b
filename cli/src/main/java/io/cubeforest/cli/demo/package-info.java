/** The whole pipeline on one machine, with nothing to set up and nothing left behind. */
@NullMarked
package io.cubeforest.cli.demo;

import org.jspecify.annotations.NullMarked;
