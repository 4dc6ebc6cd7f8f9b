package io.cubeforest.sql.tree;

import org.jspecify.annotations.Nullable;

/**
 * An item of ORDER BY. Where nulls go when {@code nullsFirst} is not given depends on the dialect.
 *
 * @param at where the item begins, which is before any parenthesis around it
 */
public record SortKey(
        Expr value, boolean descending, @Nullable Boolean nullsFirst, int at) {}
