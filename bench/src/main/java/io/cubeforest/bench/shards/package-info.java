/** What it costs to answer through a router. */
@NullMarked
package io.cubeforest.bench.shards;

import org.jspecify.annotations.NullMarked;
