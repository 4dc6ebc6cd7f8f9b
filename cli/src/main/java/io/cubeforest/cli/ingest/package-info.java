/** The commands that consume a topic: {@code ingest}, {@code prepare} and {@code dead-letters}. */
@NullMarked
package io.cubeforest.cli.ingest;

import org.jspecify.annotations.NullMarked;
