/** Tuning as an operator asks for it: of one store or of a cluster, with a report that can be shown and sent. */
@NullMarked
package io.cubeforest.service.tuning;

import org.jspecify.annotations.NullMarked;
