/** The messages of PostgreSQL's protocol, version 3.0, and the binary forms of the values in them. */
@NullMarked
package io.cubeforest.service.postgres.message;

import org.jspecify.annotations.NullMarked;
