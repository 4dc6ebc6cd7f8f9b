/** Gathers what an operator asks of a store, and writes it as text or JSON. */
@NullMarked
package io.cubeforest.cli.status;

import org.jspecify.annotations.NullMarked;
