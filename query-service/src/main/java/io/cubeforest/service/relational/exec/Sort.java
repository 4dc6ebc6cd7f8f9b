package io.cubeforest.service.relational.exec;

import io.cubeforest.service.relational.algebra.Direction;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Orders rows and cuts a page from them. It holds little more than twice the rows up to the page's end. */
public record Sort(Operator input, List<Key> keys, Page page) implements Operator {
    private static final int SPARE_ROWS = 256;

    public record Key(int column, Direction direction) {}

    @Override
    public void run(Execution run, Consumer<@Nullable Object[]> sink) {
        long start = page.start(run);
        long end = page.end(run);
        if (start == end) {
            return;
        }
        long[] position = {0};
        Operator ordered = keys.isEmpty() ? input : (same, rows) -> sort(end, run, rows);
        ordered.runWhile(run, row -> {
            if (position[0]++ >= start) {
                sink.accept(row);
            }
            return position[0] < end;
        });
    }

    private void sort(long end, Execution run, Consumer<@Nullable Object[]> sink) {
        Comparator<@Nullable Object[]> order = (left, right) -> compare(left, right, run);
        List<@Nullable Object[]> rows = new ArrayList<>();
        try (Execution.Memory memory = run.memory()) {
            boolean[] cut = {false};
            input.run(run, row -> {
                if (cut[0] && order.compare(row, rows.get((int) end - 1)) >= 0) {
                    return;
                }
                rows.add(row);
                memory.keep(row);
                if ((rows.size() - SPARE_ROWS) / 2 > end) {
                    rows.sort(order);
                    rows.subList((int) end, rows.size()).clear();
                    cut[0] = true;
                    memory.close();
                    rows.forEach(memory::keep);
                }
            });
            rows.sort(order);
            for (Object[] row : rows) {
                run.work();
                sink.accept(row);
            }
        }
    }

    private int compare(@Nullable Object[] left, @Nullable Object[] right, Execution run) {
        run.work();
        for (Key key : keys) {
            int side = key.direction().compare(left[key.column()], right[key.column()]);
            if (side != 0) {
                return side;
            }
        }
        return 0;
    }
}
