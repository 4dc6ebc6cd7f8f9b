/** Answers for a whole cube from one copy of each of its shards. */
@NullMarked
package io.cubeforest.service.router;

import org.jspecify.annotations.NullMarked;
