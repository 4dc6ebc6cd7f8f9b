/** Reads events from JSON: plain, in Kafka Connect's wrapper, or in a change envelope. */
@NullMarked
package io.cubeforest.formats.json;

import org.jspecify.annotations.NullMarked;
