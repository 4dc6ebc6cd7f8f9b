package io.cubeforest.service.relational.exec;

import static java.util.Objects.requireNonNull;

import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.RollupSource;
import io.cubeforest.service.types.Session;
import io.cubeforest.sql.SqlState;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One run of a plan, on one thread: its source, its variables, and its bounds on time and memory. */
public final class Execution {
    private static final int STEPS_PER_LOOK = 64;
    private static final long NANOS_PER_CHECKPOINT = 2_000_000;

    public final Budget budget;
    public final Session session;

    /** The values of literals, of an enclosing query's columns, and of what is computed only once. */
    public final @Nullable Object[] slots;

    final List<@Nullable Object> parameters;

    private final @Nullable RollupSource source;
    private int steps;
    private long checkedNanos = System.nanoTime();
    private long keptBytes;

    public Execution(
            @Nullable RollupSource source,
            Budget budget,
            Session session,
            List<@Nullable Object> parameters,
            int slots) {
        this.source = source;
        this.budget = budget;
        this.session = session;
        this.parameters = parameters;
        this.slots = new Object[slots];
    }

    public RollupSource source() {
        return requireNonNull(source);
    }

    /** Counts a row or a call. Calls differ too much in cost to be counted alike, so checkpoints go by the clock. */
    public void work() {
        if (++steps % STEPS_PER_LOOK == 0 && System.nanoTime() - checkedNanos > NANOS_PER_CHECKPOINT) {
            budget.checkpoint().run();
            checkedNanos = System.nanoTime();
        }
    }

    public Memory memory() {
        return new Memory();
    }

    /** The heap that one operator holds. All of a run's together must fit the budget. */
    public final class Memory implements AutoCloseable {
        private static final int ROW_BYTES = 64;

        private long bytes;

        private Memory() {}

        public void keep(long more) {
            bytes += more;
            keptBytes += more;
            if (keptBytes > budget.memoryBytes()) {
                throw SqlState.OUT_OF_MEMORY.error(
                        "the rows to sort, group, join or hold pass the memory limit of %,d KiB; add a LIMIT or a filter, or aggregate sooner"
                                .formatted(budget.memoryBytes() >> 10));
            }
        }

        public void keep(@Nullable Object[] row) {
            keep(ROW_BYTES + sizeOf(Arrays.asList(row)));
        }

        long bytes() {
            return bytes;
        }

        /** Lets go of all that was kept. More may be kept afterwards. */
        @Override
        public void close() {
            keptBytes -= bytes;
            bytes = 0;
        }
    }

    /** Estimates the heap that a value takes. */
    static long sizeOf(@Nullable Object value) {
        if (value instanceof String text) {
            return 48 + 2L * text.length();
        } else if (value instanceof BigDecimal number) {
            return number.precision() < 19 ? 48 : 108 + number.precision() / 2;
        } else if (value instanceof List<?> elements) {
            long bytes = 16;
            for (Object element : elements) {
                bytes += sizeOf(element);
            }
            return bytes;
        }
        return value == null ? 4 : value instanceof LocalDateTime ? 76 : 28;
    }
}
