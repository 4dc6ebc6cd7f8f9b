/** Gets the JVM to load and compile the query path before a server takes its first call. */
@NullMarked
package io.cubeforest.service.warmup;

import org.jspecify.annotations.NullMarked;
