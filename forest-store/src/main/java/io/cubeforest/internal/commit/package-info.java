/** The manifest, and the order of writes that makes a commit atomic and durable. Not public API. */
@NullMarked
package io.cubeforest.internal.commit;

import org.jspecify.annotations.NullMarked;
