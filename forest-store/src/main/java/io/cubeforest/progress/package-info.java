/** What a store has read from its sources, made durable together with the data. */
@NullMarked
package io.cubeforest.progress;

import org.jspecify.annotations.NullMarked;
