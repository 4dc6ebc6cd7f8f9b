/** Parquet files, read a page at a time and handed on as Avro records. */
@NullMarked
package io.cubeforest.files.parquet;

import org.jspecify.annotations.NullMarked;
