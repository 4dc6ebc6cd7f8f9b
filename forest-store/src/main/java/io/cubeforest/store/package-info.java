/** Writing a store, and reading its snapshots from any process. */
@NullMarked
package io.cubeforest.store;

import org.jspecify.annotations.NullMarked;
