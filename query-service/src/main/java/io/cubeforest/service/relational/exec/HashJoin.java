package io.cubeforest.service.relational.exec;

import io.cubeforest.service.types.Values;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Holds one side in a hash table, and streams the other past it. Without keys, every pair is tried.
 *
 * @param keys the equalities in the condition
 * @param condition the rest of it, over the joined row
 */
public record HashJoin(Side held, Side streamed, boolean heldIsLeft, List<Key> keys, Evaluator condition)
        implements Operator {

    /** The most values of a key that the streamed side is told about. */
    private static final int ANNOUNCED_MAX = 1000;

    /** An input. It is {@code preserved} if its rows without a partner are kept. */
    public record Side(Operator rows, int width, boolean preserved) {}

    /**
     * A pair of values that must be equal, each over its own side's row.
     *
     * @param slot where the held side's values are listed, if they are few, so that the other side can read less
     */
    public record Key(Evaluator held, Evaluator streamed, boolean nullsMatch, int slot) {}

    private static final class Held {
        final @Nullable Object[] row;
        boolean matched;

        Held(@Nullable Object[] row) {
            this.row = row;
        }
    }

    @Override
    public void run(Execution run, Consumer<@Nullable Object[]> sink) {
        try (Execution.Memory memory = run.memory()) {
            List<Held> all = new ArrayList<>();
            Map<List<@Nullable Object>, List<Held>> table = new HashMap<>();
            held.rows().run(run, row -> {
                Held entry = new Held(row);
                all.add(entry);
                memory.keep(row);
                List<@Nullable Object> key = key(row, Key::held, run);
                if (key != null) {
                    memory.keep(Execution.sizeOf(key));
                    table.computeIfAbsent(key, first -> new ArrayList<>(1)).add(entry);
                }
            });
            if (!table.isEmpty() || streamed.preserved()) {
                announce(table.keySet(), run);
                streamed.rows().run(run, row -> probe(row, table, run, sink));
            }
            for (Held entry : all) {
                if (held.preserved() && !entry.matched) {
                    run.work();
                    sink.accept(joined(entry.row, Rows.EMPTY));
                }
            }
        }
    }

    private void announce(Set<List<@Nullable Object>> tuples, Execution run) {
        for (int i = 0; i < keys.size(); i++) {
            int position = i;
            List<?> values = tuples.stream()
                    .map(tuple -> tuple.get(position))
                    .distinct()
                    .limit(ANNOUNCED_MAX + 1)
                    .toList();
            run.slots[keys.get(i).slot()] = values.size() > ANNOUNCED_MAX ? null : values;
        }
    }

    private void probe(
            @Nullable Object[] row,
            Map<List<@Nullable Object>, List<Held>> table,
            Execution run,
            Consumer<@Nullable Object[]> sink) {
        boolean matched = false;
        for (Held partner : table.getOrDefault(key(row, Key::streamed, run), List.of())) {
            run.work();
            @Nullable Object[] joined = joined(partner.row, row);
            if (condition.holds(joined, run)) {
                matched = true;
                partner.matched = true;
                sink.accept(joined);
            }
        }
        if (!matched && streamed.preserved()) {
            sink.accept(joined(Rows.EMPTY, row));
        }
    }

    /** Returns null for a row that can have no partner. */
    private @Nullable List<@Nullable Object> key(@Nullable Object[] row, Function<Key, Evaluator> side, Execution run) {
        @Nullable Object[] values = new Object[keys.size()];
        for (int i = 0; i < values.length; i++) {
            values[i] = Values.key(side.apply(keys.get(i)).of(row, run));
            if (values[i] == null && !keys.get(i).nullsMatch()) {
                return null;
            }
        }
        return Arrays.asList(values);
    }

    private @Nullable Object[] joined(@Nullable Object[] heldRow, @Nullable Object[] streamedRow) {
        return heldIsLeft
                ? Rows.concat(heldRow, held.width(), streamedRow, streamed.width())
                : Rows.concat(streamedRow, streamed.width(), heldRow, held.width());
    }
}
