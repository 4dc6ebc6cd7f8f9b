/** Records that could not be counted, kept whole in a topic of their own until they can be sent again. */
@NullMarked
package io.cubeforest.ingest.deadletter;

import org.jspecify.annotations.NullMarked;
