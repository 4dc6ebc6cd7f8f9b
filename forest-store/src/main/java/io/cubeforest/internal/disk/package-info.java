/** A store's directory behind a narrow interface, and files whose every byte is checksummed. Not public API. */
@NullMarked
package io.cubeforest.internal.disk;

import org.jspecify.annotations.NullMarked;
