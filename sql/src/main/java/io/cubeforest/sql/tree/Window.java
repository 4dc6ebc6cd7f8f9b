package io.cubeforest.sql.tree;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What follows OVER, or defines a window in the WINDOW clause.
 *
 * @param base the named window that this one is, or adds to
 */
public record Window(
        @Nullable Name base,
        List<Expr> partitionBy,
        List<SortKey> orderBy,
        @Nullable Frame frame) {
    public record Frame(Unit unit, Bound start, Bound end) {}

    public enum Unit {
        ROWS,
        RANGE,
        GROUPS
    }

    /** Only PRECEDING and FOLLOWING have an offset. */
    public record Bound(Side side, @Nullable Expr offset) {}

    /** In the order of the rows. */
    public enum Side {
        UNBOUNDED_PRECEDING,
        PRECEDING,
        CURRENT_ROW,
        FOLLOWING,
        UNBOUNDED_FOLLOWING
    }
}
