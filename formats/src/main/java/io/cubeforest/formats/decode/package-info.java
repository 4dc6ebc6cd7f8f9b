/** Recognises how a Kafka record is framed, finds its schema, and reads it into a batch. */
@NullMarked
package io.cubeforest.formats.decode;

import org.jspecify.annotations.NullMarked;
