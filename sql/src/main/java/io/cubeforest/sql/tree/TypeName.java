package io.cubeforest.sql.tree;

import java.util.List;

/**
 * A type in a cast.
 *
 * @param name its name in {@code pg_type}, so {@code double precision} is {@code float8}
 * @param modifiers as in {@code numeric(10, 2)}
 */
public record TypeName(String name, List<Integer> modifiers, boolean array, int at) {}
