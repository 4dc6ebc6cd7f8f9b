package io.cubeforest.service.relational.exec;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Computes an expression for a row. */
@FunctionalInterface
public interface Evaluator {
    @Nullable
    Object of(@Nullable Object[] row, Execution run);

    /** Computes an expression that reads no column. */
    default @Nullable Object of(Execution run) {
        return of(Rows.EMPTY, run);
    }

    default boolean holds(@Nullable Object[] row, Execution run) {
        return of(row, run) instanceof Boolean truth && truth;
    }

    static @Nullable Object[] all(List<Evaluator> evaluators, @Nullable Object[] row, Execution run) {
        @Nullable Object[] values = new Object[evaluators.size()];
        for (int i = 0; i < values.length; i++) {
            values[i] = evaluators.get(i).of(row, run);
        }
        return values;
    }
}
