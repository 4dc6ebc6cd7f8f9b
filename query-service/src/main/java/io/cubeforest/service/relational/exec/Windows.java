package io.cubeforest.service.relational.exec;

import static java.util.Objects.requireNonNull;

import io.cubeforest.service.relational.algebra.Direction;
import io.cubeforest.service.relational.algebra.Operation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Adds the values of window functions to each row. The rows come in the order of the last function's window. */
public record Windows(Operator input, int width, List<Call> calls) implements Operator {
    /** A function, its operands, and its position among the added columns. */
    public record Call(Operation.Windowing window, List<Evaluator> operands, int column) {}

    @Override
    public void run(Execution run, Consumer<@Nullable Object[]> sink) {
        try (Execution.Memory memory = run.memory()) {
            List<@Nullable Object[]> rows = new ArrayList<>();
            input.run(run, row -> {
                memory.keep(row);
                rows.add(Arrays.copyOf(row, width));
            });
            calls.forEach(call -> compute(call, rows, run, memory));
            for (Object[] row : rows) {
                run.work();
                sink.accept(row);
            }
        }
    }

    private static void compute(Call call, List<@Nullable Object[]> rows, Execution run, Execution.Memory results) {
        Operation.Windowing window = call.window();
        int count = call.operands().size();
        try (Execution.Memory memory = run.memory()) {
            // Each row's operands, and after them the row itself.
            List<@Nullable Object[]> entries = new ArrayList<>(rows.size());
            for (Object[] row : rows) {
                @Nullable Object[] entry = Arrays.copyOf(Evaluator.all(call.operands(), row, run), count + 1);
                entry[count] = row;
                memory.keep(entry);
                entries.add(entry);
            }
            int first = window.arguments() + (window.filtered() ? 1 : 0);
            Comparator<@Nullable Object[]> partitions =
                    Rows.order(first, Collections.nCopies(window.partitionKeys(), Direction.ASCENDING), run);
            Comparator<@Nullable Object[]> order = Rows.order(first + window.partitionKeys(), window.order(), run);
            entries.sort(partitions.thenComparing(order));
            int start = 0;
            for (int end = 1; end <= entries.size(); end++) {
                if (end == entries.size() || partitions.compare(entries.get(start), entries.get(end)) != 0) {
                    Partition partition = new Partition(window, entries.subList(start, end), order, run);
                    for (int i = start; i < end; i++) {
                        @Nullable Object[] row = (Object[]) requireNonNull(entries.get(i)[count]);
                        row[call.column()] = partition.value(i - start);
                        results.keep(Execution.sizeOf(row[call.column()]));
                        rows.set(i, row);
                    }
                    start = end;
                }
            }
        }
    }
}
