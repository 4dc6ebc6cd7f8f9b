/** A real Kafka broker and a small schema registry in this process, for development and tests. */
@NullMarked
package io.cubeforest.cli.dev;

import org.jspecify.annotations.NullMarked;
