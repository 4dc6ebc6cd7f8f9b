/** Excel workbooks: their sheets as rows of cells, streamed. */
@NullMarked
package io.cubeforest.files.excel;

import org.jspecify.annotations.NullMarked;
