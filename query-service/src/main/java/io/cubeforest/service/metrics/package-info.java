/** What a server tells Prometheus. */
@NullMarked
package io.cubeforest.service.metrics;

import org.jspecify.annotations.NullMarked;
