package io.cubeforest.service.relational.exec;

import io.cubeforest.service.relational.algebra.Direction;
import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.sql.SqlState;
import io.cubeforest.sql.tree.Window;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The peers and the frame of each row of a sorted partition. Every range leaves out its end. */
final class Frames {
    private final Operation.Windowing window;
    private final List<@Nullable Object[]> rows;

    /** Where the three operands of the frame begin. */
    private final int offsets;

    private final int[] groups;
    private final int[] groupStarts;
    private final int groupCount;

    Frames(Operation.Windowing window, List<@Nullable Object[]> rows, Comparator<@Nullable Object[]> order) {
        this.window = window;
        this.rows = rows;
        this.offsets = window.arguments()
                + (window.filtered() ? 1 : 0)
                + window.partitionKeys()
                + window.order().size();
        this.groups = new int[rows.size()];
        this.groupStarts = new int[rows.size() + 1];
        int group = 0;
        for (int row = 1; row < rows.size(); row++) {
            if (order.compare(rows.get(row - 1), rows.get(row)) != 0) {
                groupStarts[++group] = row;
            }
            groups[row] = group;
        }
        this.groupCount = group + 1;
        groupStarts[groupCount] = rows.size();
    }

    /** Returns the number of a row's group of peers, from 0. */
    int group(int row) {
        return groups[row];
    }

    int peersStart(int row) {
        return groupStarts[groups[row]];
    }

    int peersEnd(int row) {
        return groupStarts[groups[row] + 1];
    }

    int start(int row) {
        return edge(row, window.start(), 0);
    }

    int end(int row) {
        return edge(row, window.end(), 1);
    }

    /** Finds an edge, which is {@code past} 0 for the start and 1 for the end. */
    private int edge(int row, Window.Side side, int past) {
        if (side == Window.Side.UNBOUNDED_PRECEDING || side == Window.Side.UNBOUNDED_FOLLOWING) {
            return side == Window.Side.UNBOUNDED_PRECEDING ? 0 : rows.size();
        }
        Object offset = rows.get(row)[offsets + past];
        if (window.unit() == Window.Unit.RANGE && side != Window.Side.CURRENT_ROW) {
            return search(row, offset, side, past);
        }
        long steps = past + (side == Window.Side.CURRENT_ROW ? 0 : steps(offset, side));
        return window.unit() == Window.Unit.ROWS
                ? (int) Math.max(0, Math.min(rows.size(), row + steps))
                : groupStarts[(int) Math.max(0, Math.min(groupCount, groups[row] + steps))];
    }

    private long steps(@Nullable Object offset, Window.Side side) {
        if (!(offset instanceof Long steps)) {
            throw SqlState.NULL_VALUE_NOT_ALLOWED.error("a frame's offset must not be null");
        }
        requireNotNegative(steps >= 0);
        return Math.min(steps, rows.size() + 1L) * (side == Window.Side.PRECEDING ? -1 : 1);
    }

    private int search(int row, @Nullable Object edge, Window.Side side, int past) {
        Direction direction = window.order().get(0);
        Object key = rows.get(row)[offsets + 2];
        if (key != null && edge == null) {
            throw SqlState.NULL_VALUE_NOT_ALLOWED.error("a frame's offset must not be null");
        }
        int away = direction.compare(edge, key);
        requireNotNegative(side == Window.Side.PRECEDING ? away <= 0 : away >= 0);
        int low = 0;
        int high = rows.size();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (direction.compare(rows.get(middle)[offsets + 2], edge) < past) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    private static void requireNotNegative(boolean sound) {
        if (!sound) {
            throw SqlState.INVALID_PRECEDING_OR_FOLLOWING_SIZE.error("a frame's offset must not be negative");
        }
    }
}
