/** The store and the peers that run in process, each set up as well as we know how. */
@NullMarked
package io.cubeforest.bench.contenders;

import org.jspecify.annotations.NullMarked;
