package io.cubeforest.service.relational.exec;

import io.cubeforest.service.functions.Aggregate;
import io.cubeforest.service.relational.algebra.Direction;
import io.cubeforest.service.relational.algebra.Operation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One aggregate of one group. It applies the weight, DISTINCT and ORDER BY, which the function itself does not know. */
final class AggregateState {
    private static final int COUNTED_BYTES = 32;

    private final Operation.Aggregation call;
    private final Aggregate.Accumulator accumulator;
    private final Execution run;
    private final Execution.Memory memory;
    private final @Nullable Set<List<@Nullable Object>> seen;
    private final @Nullable List<@Nullable Object[]> unsorted;

    /** A percentile may have millions of values, so it keeps only those, and its other arguments once. */
    private final @Nullable List<Counted> ranked;

    private @Nullable Object[] directArguments = Rows.EMPTY;

    private record Counted(Object value, long times) {}

    AggregateState(Operation.Aggregation call, Execution run, Execution.Memory memory) {
        this.call = call;
        this.accumulator = call.function().start();
        this.run = run;
        this.memory = memory;
        this.seen = call.distinct() ? new HashSet<>() : null;
        // PostgreSQL finds distinct values by sorting them, which shows in what is collected.
        boolean sorts = !call.order().isEmpty() || (call.distinct() && collects(call.function()));
        this.ranked = call.function().orderedSet() ? new ArrayList<>() : null;
        this.unsorted = sorts && ranked == null ? new ArrayList<>() : null;
    }

    /** Tells whether a function's result holds all its values. */
    static boolean collects(Aggregate function) {
        return function.signature().name().endsWith("_agg");
    }

    void add(@Nullable Object[] operands) {
        if (times(operands) == 0 || (seen != null && !seen.add(Rows.key(operands, call.arguments())))) {
            return;
        }
        if (ranked != null) {
            directArguments = operands;
            Object value = operands[call.arguments() - 1];
            if (value != null) {
                memory.keep(COUNTED_BYTES + Execution.sizeOf(value));
                ranked.add(new Counted(value, times(operands)));
            }
            return;
        }
        if (seen != null || unsorted != null) {
            memory.keep(operands);
        }
        if (unsorted == null) {
            accumulate(operands);
        } else {
            unsorted.add(operands);
        }
    }

    @Nullable
    Object finish() {
        if (unsorted != null) {
            unsorted.sort(
                    call.order().isEmpty()
                            ? Rows.order(0, Collections.nCopies(call.arguments(), Direction.ASCENDING), run)
                            : Rows.order(call.arguments(), call.order(), run));
            unsorted.forEach(this::accumulate);
        }
        if (ranked != null) {
            Direction direction = call.order().get(0);
            ranked.sort((left, right) -> {
                run.work();
                return direction.compare(left.value(), right.value());
            });
            @Nullable Object[] arguments = Arrays.copyOf(directArguments, call.arguments());
            for (Counted counted : ranked) {
                run.work();
                arguments[arguments.length - 1] = counted.value();
                accumulator.add(arguments, counted.times());
            }
        }
        return accumulator.result();
    }

    private long times(@Nullable Object[] operands) {
        if (!call.weighted()) {
            return 1;
        }
        Object weight = operands[operands.length - 1];
        return weight instanceof Long events ? events : weight instanceof Boolean passes && passes ? 1 : 0;
    }

    private void accumulate(@Nullable Object[] operands) {
        long times = call.distinct() ? 1 : times(operands);
        @Nullable
        Object[] values = operands.length == call.arguments() ? operands : Arrays.copyOf(operands, call.arguments());
        if (collects(call.function())) {
            memory.keep(Math.min(Integer.MAX_VALUE, times) * Execution.sizeOf(Arrays.asList(values)));
        }
        accumulator.add(values, times);
    }
}
