package io.cubeforest.internal.scan;

import io.cubeforest.cube.Level;
import io.cubeforest.internal.filter.Condition;
import io.cubeforest.internal.filter.Condition.Atom;
import io.cubeforest.internal.filter.Condition.Junction;
import io.cubeforest.internal.filter.RangeSet;
import io.cubeforest.internal.route.CandidateKeys;
import io.cubeforest.internal.segment.EventCursor;
import io.cubeforest.internal.segment.Forest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** True for some keys of one column. Any thread may use it. */
final class MemberFilter implements RowFilter {
    /** A few keys that lie further apart are searched for, and get no bitmap. */
    private static final int BITMAP_BITS_PER_RANGE = 1 << 15;

    private final int column;
    private final RangeSet keys;
    private final boolean leading;
    private final double share;
    private final long @Nullable [] bitmap;

    private MemberFilter(Forest forest, Level level, RangeSet keys) {
        this.column = forest.eventLayout().key(level);
        this.keys = keys;
        this.leading = column == forest.eventLayout().leadingColumn();
        this.share = keys.count(forest.firstKey(level), forest.endKey(level))
                / Math.max(1.0, forest.endKey(level) - forest.firstKey(level));
        this.bitmap = keys.size() > 1 && (end() - first()) / keys.size() <= BITMAP_BITS_PER_RANGE ? bitmap() : null;
    }

    /** Compiles a condition on levels. */
    static RowFilter of(Forest forest, Condition condition) {
        if (condition instanceof Junction junction) {
            List<RowFilter> operands = new ArrayList<>(junction.operands().size());
            junction.operands().forEach(operand -> operands.add(of(forest, operand)));
            return junction.all() ? All.of(operands) : new Any(operands);
        }
        Atom atom = (Atom) condition;
        RangeSet keys = Objects.requireNonNull(CandidateKeys.of(forest, atom, atom.level()));
        return keys.isEmpty() ? RowFilter.none() : new MemberFilter(forest, atom.level(), keys);
    }

    /** Has a bit for each key from the first, and then one that is clear. */
    private long[] bitmap() {
        BitSet bits = new BitSet();
        for (int range = 0; range < keys.size(); range++) {
            bits.set(keys.start(range) - first(), keys.end(range) - first());
        }
        return Arrays.copyOf(bits.toLongArray(), ((end() - first()) >>> 6) + 1);
    }

    int column() {
        return column;
    }

    RangeSet keys() {
        return keys;
    }

    int first() {
        return keys.start(0);
    }

    int end() {
        return keys.end(keys.size() - 1);
    }

    /** Tells whether the rows are sorted by this column. */
    boolean isLeading() {
        return leading;
    }

    /** The leading column is nearly free to test. */
    @Override
    public double rank() {
        return leading ? 0 : share;
    }

    @Override
    public boolean mayMatch(EventCursor block) {
        return keys.overlaps((int) block.least(column), (int) block.greatest(column));
    }

    @Override
    public void narrow(Selection selection) {
        int least = (int) selection.block.least(column);
        int greatest = (int) selection.block.greatest(column);
        int range = keys.firstEndingAfter(least, 0);
        if (range == keys.size()) {
            selection.count = 0;
        } else if (range + 1 < keys.size() && keys.start(range + 1) <= greatest) {
            keepMembers(selection);
        } else if (leading && selection.count == selection.block.rows()) {
            selection.selectRange(
                    keys.start(range) <= least ? 0 : firstRowFrom(selection.block, keys.start(range)),
                    keys.end(range) > greatest ? selection.count : firstRowFrom(selection.block, keys.end(range)));
        } else {
            selection.keepBetween(column, keys.start(range), keys.end(range) - 1L, true);
        }
    }

    private int firstRowFrom(EventCursor block, int key) {
        int low = 0;
        for (int high = block.rows(); low < high; ) {
            int middle = (low + high) >>> 1;
            if (block.get(column, middle) < key) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    private void keepMembers(Selection selection) {
        long[] members = selection.read(column);
        long[] bits = bitmap;
        if (bits == null) {
            selection.keep(i -> keys.overlaps((int) members[i], (int) members[i]));
            return;
        }
        int[] rows = selection.rows;
        int first = first();
        int spread = end() - first;
        int kept = 0;
        for (int i = 0, n = selection.count; i < n; i++) {
            // A key before the first wraps round, and so finds the clear bit too.
            int bit = Math.min(((int) members[i] - first) & Integer.MAX_VALUE, spread);
            rows[kept] = rows[i];
            kept += (int) (bits[bit >>> 6] >>> bit) & 1;
        }
        selection.count = kept;
    }
}
