package io.cubeforest.service.relational.exec;

import io.cubeforest.service.functions.Aggregate;
import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.sql.SqlState;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Computes one window function for the rows of a partition, which are asked for in order. */
final class Partition {
    private final Operation.Windowing window;
    private final List<@Nullable Object[]> rows;
    private final Frames frames;
    private final Execution run;

    /** The aggregate of the last frame, which grows for as long as the frames start at the same row. */
    private Aggregate.@Nullable Accumulator accumulator;

    private int accumulatedStart;
    private int accumulatedEnd;
    private @Nullable Object accumulated;

    /** Takes the function's operands for each row, in the window's order. */
    Partition(
            Operation.Windowing window,
            List<@Nullable Object[]> rows,
            Comparator<@Nullable Object[]> order,
            Execution run) {
        this.window = window;
        this.rows = rows;
        this.frames = new Frames(window, rows, order);
        this.run = run;
    }

    @Nullable
    Object value(int row) {
        run.work();
        Aggregate aggregate = window.aggregate();
        if (aggregate != null) {
            return aggregate(aggregate, frames.start(row), frames.end(row));
        }
        @Nullable Object[] operands = rows.get(row);
        return switch (window.name()) {
            case "row_number" -> Long.valueOf(row + 1L);
            case "rank" -> Long.valueOf(frames.peersStart(row) + 1L);
            case "dense_rank" -> Long.valueOf(frames.group(row) + 1L);
            case "percent_rank" -> Double.valueOf(frames.peersStart(row) / Math.max(1.0, rows.size() - 1));
            case "cume_dist" -> Double.valueOf(frames.peersEnd(row) / (double) rows.size());
            case "ntile" ->
                rows.get(0)[0] instanceof Long buckets ? Long.valueOf(bucket(row, positive(buckets))) : null;
            case "lag", "lead" ->
                operands[1] instanceof Long away
                        ? within(row + (window.name().equals("lag") ? -away : away), 0, rows.size(), operands[2])
                        : null;
            case "last_value" -> within(frames.end(row) - 1L, frames.start(row), frames.end(row), null);
            default ->
                operands[1] instanceof Long nth
                        ? within(frames.start(row) + positive(nth) - 1, 0, frames.end(row), null)
                        : null;
        };
    }

    private @Nullable Object within(long row, int start, int end, @Nullable Object otherwise) {
        return row >= start && row < end ? rows.get((int) row)[0] : otherwise;
    }

    private long positive(long argument) {
        if (argument <= 0) {
            throw SqlState.DATA_EXCEPTION.error("argument of " + window.name() + " must be greater than zero");
        }
        return argument;
    }

    /** The rows that are left over go one each to the first buckets. */
    private long bucket(int row, long buckets) {
        long size = rows.size() / buckets;
        long larger = rows.size() % buckets;
        return 1 + (row < larger * (size + 1) ? row / (size + 1) : (row - larger) / size);
    }

    private @Nullable Object aggregate(Aggregate function, int start, int end) {
        if (accumulator == null || start != accumulatedStart || end < accumulatedEnd) {
            accumulator = function.start();
            accumulatedStart = start;
            accumulatedEnd = start;
        } else if (end == accumulatedEnd) {
            return accumulated;
        }
        for (; accumulatedEnd < end; accumulatedEnd++) {
            run.work();
            @Nullable Object[] operands = rows.get(accumulatedEnd);
            if (!window.filtered() || (operands[window.arguments()] instanceof Boolean passes && passes)) {
                accumulator.add(Arrays.copyOf(operands, window.arguments()), 1);
            }
        }
        accumulated = accumulator.result();
        return accumulated;
    }
}
