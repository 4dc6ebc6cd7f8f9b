/** The {@code serve} command, alone or as a cluster's node. */
@NullMarked
package io.cubeforest.cli.serve;

import org.jspecify.annotations.NullMarked;
