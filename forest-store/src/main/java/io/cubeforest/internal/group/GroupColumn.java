package io.cubeforest.internal.group;

import io.cubeforest.cube.Level;
import io.cubeforest.internal.dictionary.MemberDictionary;
import io.cubeforest.internal.dictionary.SortedMembers;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.values.TimeLabels;
import io.cubeforest.internal.values.TimeMembers;
import io.cubeforest.internal.values.TimeSpans;
import io.cubeforest.internal.values.ValueCodec;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** A level that is grouped by. Groups go by value and not by member, so each value has one code, counted from 0. */
public final class GroupColumn {
    private final Forest forest;
    private final Level level;
    private final @Nullable TimeSpans spans;
    private final @Nullable TimeLabels labels;
    private final @Nullable SortedMembers sorted;
    private final int first;
    private final int codes;

    public GroupColumn(Forest forest, Level level) {
        this.forest = forest;
        this.level = level;
        this.spans = level.unit() == null ? null : forest.timeMembers(level).spans();
        this.labels = spans == null ? null : forest.timeMembers(level).labels();
        this.sorted = spans == null ? forest.members(level).sorted(level) : null;
        this.first = spans == null ? 0 : forest.timeMembers(level).span(forest.firstKey(level));
        this.codes = spans == null
                ? (sorted == null ? forest.endKey(level) : sorted.size())
                : forest.timeMembers(level).span(forest.endKey(level) - 1) + 1 - first;
    }

    public Level level() {
        return level;
    }

    /** Tells whether codes are in the order of their values. */
    public boolean isOrdered() {
        return spans != null || sorted != null;
    }

    /** Returns the number above every code. */
    public int codes() {
        return codes;
    }

    /** Returns how many combinations of codes some columns have. */
    static double tuples(GroupColumn[] columns) {
        double tuples = 1;
        for (GroupColumn column : columns) {
            tuples *= column.codes;
        }
        return tuples;
    }

    /** Maps the keys of a level that determines this one to codes. */
    public IntUnaryOperator coder(Level source) {
        TimeSpans times = spans;
        if (times != null) {
            TimeMembers members = forest.timeMembers(source);
            return source == level ? key -> members.span(key) - first : key -> times.span(members.start(key)) - first;
        }
        MemberDictionary members = forest.members(level);
        IntUnaryOperator ancestor = forest.ancestors(source, level);
        SortedMembers ranks = sorted;
        if (ranks != null) {
            return source == level ? ranks::rank : ancestor.andThen(ranks::rank);
        }
        return members.sharesValues() ? ancestor.andThen(members::valueId) : ancestor;
    }

    /** Returns a code's value as {@link ValueCodec} encodes it. */
    public byte[] encoded(int code) {
        if (spans == null) {
            return forest.members(level).value(sorted == null ? code : sorted.id(code));
        }
        Object label = spans.label(first + code);
        return label instanceof Long year ? ValueCodec.ofInteger(year) : ValueCodec.ofText((String) label);
    }

    public void replaceByValueHashes(int[] codes, int count) {
        if (spans == null) {
            for (int i = 0; sorted != null && i < count; i++) {
                codes[i] = sorted.id(codes[i]);
            }
            forest.members(level).replaceByValueHashes(codes, count);
            return;
        }
        for (int i = 0; i < count; i++) {
            codes[i] = ValueCodec.hash(encoded(codes[i]));
        }
    }

    public @Nullable Object value(int code) {
        if (labels != null) {
            return labels.get(first + code);
        }
        return sorted != null ? sorted.value(code) : ValueCodec.decode(level, encoded(code));
    }
}
