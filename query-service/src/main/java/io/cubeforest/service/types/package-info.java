/** PostgreSQL's types: their Java values, their text forms, and the casts between them. */
@NullMarked
package io.cubeforest.service.types;

import org.jspecify.annotations.NullMarked;
