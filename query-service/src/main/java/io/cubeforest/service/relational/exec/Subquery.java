package io.cubeforest.service.relational.exec;

import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.sql.SqlState;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates a subquery, and remembers its result for the values that it takes from the queries around it.
 *
 * @param slots where it finds the values of its {@code arguments}
 * @param inherited the slots that it reads and that are set further out
 * @param cacheSlot where its results are kept
 */
record Subquery(
        Operation.Gives gives,
        Operator query,
        List<Evaluator> arguments,
        List<Integer> slots,
        List<Integer> inherited,
        int cacheSlot)
        implements Evaluator {

    /** The results are forgotten once they take this share of the memory. */
    private static final int MEMORY_SHARES = 16;

    private record Cache(Map<List<@Nullable Object>, @Nullable Object> results, Execution.Memory memory) {}

    @Override
    public @Nullable Object of(@Nullable Object[] row, Execution run) {
        @Nullable Object[] values = Arrays.copyOf(Evaluator.all(arguments, row, run), slots.size() + inherited.size());
        for (int i = 0; i < inherited.size(); i++) {
            values[slots.size() + i] = run.slots[inherited.get(i)];
        }
        Cache cache = run.slots[cacheSlot] instanceof Cache known ? known : new Cache(new HashMap<>(), run.memory());
        run.slots[cacheSlot] = cache;
        List<@Nullable Object> key = Arrays.asList(values);
        if (!cache.results().containsKey(key)) {
            if (cache.memory().bytes() > run.budget.memoryBytes() / MEMORY_SHARES) {
                cache.results().clear();
                cache.memory().close();
            }
            for (int i = 0; i < slots.size(); i++) {
                run.slots[slots.get(i)] = values[i];
            }
            cache.memory().keep(values);
            cache.results().put(key, compute(run, cache.memory()));
        }
        return cache.results().get(key);
    }

    private @Nullable Object compute(Execution run, Execution.Memory memory) {
        List<@Nullable Object> values = gives == Operation.Gives.SET ? new ValueSet() : new ArrayList<>();
        query.runWhile(run, row -> {
            if (gives == Operation.Gives.VALUE && !values.isEmpty()) {
                throw SqlState.CARDINALITY_VIOLATION.error(
                        "more than one row returned by a subquery used as an expression");
            }
            if (values.add(row.length == 0 ? null : row[0])) {
                memory.keep(row);
            }
            return gives != Operation.Gives.EXISTENCE;
        });
        return switch (gives) {
            case VALUE -> values.isEmpty() ? null : values.get(0);
            case EXISTENCE -> !values.isEmpty();
            case ARRAY, SET -> values;
        };
    }
}
