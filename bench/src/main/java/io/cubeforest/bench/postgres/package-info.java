/** The PostgreSQL port beside PostgreSQL itself, both through pgjdbc. */
@NullMarked
package io.cubeforest.bench.postgres;

import org.jspecify.annotations.NullMarked;
