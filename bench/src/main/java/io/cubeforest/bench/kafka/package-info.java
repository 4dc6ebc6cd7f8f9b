/** A broker with sales in it, and the contenders that read them. */
@NullMarked
package io.cubeforest.bench.kafka;

import org.jspecify.annotations.NullMarked;
