/** The {@code status} command, for a store or a node. */
@NullMarked
package io.cubeforest.cli.status;

import org.jspecify.annotations.NullMarked;
