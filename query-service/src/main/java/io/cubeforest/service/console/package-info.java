/** Serves the console, whose pages are this package's resources: plain ES modules and CSS, a folder for each view. */
@NullMarked
package io.cubeforest.service.console;

import org.jspecify.annotations.NullMarked;
