/** Delimited text: its delimiter, its header and its rows. */
@NullMarked
package io.cubeforest.ingest.files.csv;

import org.jspecify.annotations.NullMarked;
