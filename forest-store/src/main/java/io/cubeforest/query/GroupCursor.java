package io.cubeforest.query;

import io.cubeforest.rollup.Groups;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A cursor on the groups of one grouping set, which decodes only what is asked for. Until it is first moved it stands
 * for the group of no events, which SQL shows when nothing is grouped and nothing passes the filter.
 */
final class GroupCursor {
    /** For constants, which read nothing. */
    static final GroupCursor NONE = new GroupCursor(new int[0], 0, Map.of());

    private final int[] slots;
    private final int width;
    private final Map<List<@Nullable Object>, ValueTotals[]> totalsByKey;
    private @Nullable Groups groups;
    private int index;
    private ValueTotals @Nullable [] totals;

    /**
     * Makes a cursor for a set of {@code width} levels.
     *
     * @param slots for each grouped level of the query, its number in this set's roll-up, or -1 if it is left out
     */
    GroupCursor(int[] slots, int width, Map<List<@Nullable Object>, ValueTotals[]> totalsByKey) {
        this.slots = slots;
        this.width = width;
        this.totalsByKey = totalsByKey;
    }

    /** Returns a group's values for the first {@code width} levels of its roll-up. */
    static List<@Nullable Object> key(Groups groups, int index, int width) {
        @Nullable Object[] key = new Object[width];
        for (int level = 0; level < width; level++) {
            key[level] = groups.value(index, level);
        }
        return Arrays.asList(key);
    }

    void moveTo(Groups within, int at) {
        groups = within;
        index = at;
        totals = null;
    }

    boolean hasMoved() {
        return groups != null;
    }

    /** Returns the number in this set's roll-up of a grouped level of the query, or -1. */
    int slot(int position) {
        return slots[position];
    }

    boolean leavesOut(int position) {
        return slots[position] < 0;
    }

    @Nullable
    Object value(int position) {
        return groups == null || leavesOut(position) ? null : groups.value(index, slots[position]);
    }

    long count() {
        return groups == null ? 0 : groups.count(index);
    }

    long count(int measure) {
        return groups == null ? 0 : groups.count(index, measure);
    }

    @Nullable
    BigDecimal sum(int measure) {
        return groups == null ? null : groups.sum(index, measure);
    }

    @Nullable
    BigDecimal min(int measure) {
        return groups == null ? null : groups.min(index, measure);
    }

    @Nullable
    BigDecimal max(int measure) {
        return groups == null ? null : groups.max(index, measure);
    }

    ValueTotals totals(int split) {
        if (totals == null && groups != null) {
            totals = totalsByKey.get(key(groups, index, width));
        }
        return totals == null ? new ValueTotals(false) : totals[split];
    }
}
