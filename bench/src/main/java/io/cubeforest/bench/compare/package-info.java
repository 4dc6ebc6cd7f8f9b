/** The default run: us and the peers, on the same events. */
@NullMarked
package io.cubeforest.bench.compare;

import org.jspecify.annotations.NullMarked;
