/** Asks the store: a roll-up wherever one will do, and otherwise a scan of the kept events. */
@NullMarked
package io.cubeforest.service.relational.read;

import org.jspecify.annotations.NullMarked;
