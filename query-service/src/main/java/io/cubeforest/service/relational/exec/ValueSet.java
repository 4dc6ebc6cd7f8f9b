package io.cubeforest.service.relational.exec;

import static java.util.Objects.requireNonNull;

import io.cubeforest.service.types.Values;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A list of values without repeats, which can be searched at once. */
final class ValueSet extends AbstractList<@Nullable Object> {
    private final Set<@Nullable Object> keys = new HashSet<>();
    private final List<@Nullable Object> values = new ArrayList<>();
    private boolean hasPartialRow;

    static ValueSet of(List<?> values) {
        ValueSet set = new ValueSet();
        values.forEach(set::add);
        return set;
    }

    @Override
    public boolean add(@Nullable Object value) {
        hasPartialRow |= value instanceof List<?> row && row.contains(null);
        return keys.add(Values.key(value)) && values.add(value);
    }

    @Override
    public @Nullable Object get(int index) {
        return values.get(index);
    }

    @Override
    public int size() {
        return values.size();
    }

    /** Returns the truth of {@code value IN (set)}. */
    @Nullable
    Boolean has(@Nullable Object value) {
        if (value != null && keys.contains(Values.key(value))) {
            return true;
        }
        boolean unknown = value == null ? !isEmpty() : keys.contains(null);
        return unknown ? null : false;
    }

    /** Likewise for a set of rows, where a null leaves only its own column undecided. */
    @Nullable
    Boolean hasRow(List<?> row, Execution run) {
        boolean partial = row.contains(null);
        if (!partial && keys.contains(Values.key(row))) {
            return true;
        }
        if (partial || hasPartialRow) {
            for (Object value : values) {
                run.work();
                List<?> other = (List<?>) requireNonNull(value);
                if (IntStream.range(0, row.size())
                        .allMatch(i -> row.get(i) == null
                                || other.get(i) == null
                                || Values.compare(row.get(i), other.get(i)) == 0)) {
                    return null;
                }
            }
        }
        return false;
    }
}
