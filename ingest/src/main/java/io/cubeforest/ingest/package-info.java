/** Reads topics into a store, and writes files to topics. Nothing in this module is public API. */
@NullMarked
package io.cubeforest.ingest;

import org.jspecify.annotations.NullMarked;
