/** Reads sales from topics and files. Nothing in this module is public API. */
@NullMarked
package io.cubeforest.ingest;

import org.jspecify.annotations.NullMarked;
