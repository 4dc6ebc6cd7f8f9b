package io.cubeforest.internal.scan;

import io.cubeforest.internal.group.GroupTable;
import io.cubeforest.internal.parallel.ParallelRunner;
import io.cubeforest.query.Query;
import io.cubeforest.query.Scan;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Groups;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Lists single events: the first few of an order on all cores, or else all of them as they are found. */
final class ListScan {
    /** A longer top is left to the caller to sort. */
    private static final int TOP_MAX = 100_000;

    private ListScan() {}

    static void run(Scanner scanner, Scan scan, Supplier<List<Vector>> keys, Budget budget, Consumer<Groups> sink) {
        if (scan.limit() == 0) {
            return;
        }
        Optional<TopEvents> top =
                scan.order().isEmpty() || scan.limit() > TOP_MAX ? Optional.empty() : top(scanner, scan, keys, budget);
        if (top.isPresent()) {
            top.get().events().deliver(sink);
        } else {
            long limit = scan.order().isEmpty() ? scan.limit() : Long.MAX_VALUE;
            scanner.run(ParallelRunner.ALONE, false, () -> new Streamed(keys.get(), limit, sink));
        }
    }

    /** Returns nothing if the top does not fit in memory. */
    private static Optional<TopEvents> top(Scanner scanner, Scan scan, Supplier<List<Vector>> keys, Budget budget) {
        ParallelRunner runner = scanner.runner(ParallelRunner.CORES);
        // Times and serial numbers rise along the rows. Read from the wrong end, each block would displace the last.
        boolean backwards = scan.order().get(0).direction() == Query.Direction.DESCENDING;
        try {
            List<TopEvents> workers = scanner.run(
                    runner,
                    backwards,
                    () -> new TopEvents(
                            keys.get(), scan.order(), (int) scan.limit(), budget.memoryBytes() / runner.workers()));
            workers.stream().skip(1).forEach(workers.get(0)::addAll);
            return Optional.of(workers.get(0));
        } catch (GroupTable.Overflow e) {
            return Optional.empty();
        }
    }

    private static final class Streamed implements Scanner.Worker {
        private final List<Vector> keys;
        private final Consumer<Groups> sink;
        private long left;

        Streamed(List<Vector> keys, long limit, Consumer<Groups> sink) {
            this.keys = keys;
            this.left = limit;
            this.sink = sink;
        }

        @Override
        public void add(Selection selection) {
            selection.count = (int) Math.min(left, selection.count);
            left -= selection.count;
            keys.forEach(key -> key.load(selection));
            new ListedEvents(selection.count, (event, key) -> keys.get(key).value(event)).deliver(sink);
        }

        @Override
        public boolean isDone() {
            return left == 0;
        }
    }
}
