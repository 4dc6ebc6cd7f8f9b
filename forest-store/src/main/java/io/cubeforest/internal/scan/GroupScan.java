package io.cubeforest.internal.scan;

import io.cubeforest.internal.group.GroupColumn;
import io.cubeforest.internal.group.GroupTable;
import io.cubeforest.internal.group.Passes;
import io.cubeforest.internal.parallel.ParallelRunner;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Groups;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Adds up events by their keys, on all cores, in as many passes as the groups need to fit in memory. */
final class GroupScan {
    /** Makes the empty table of one worker, which may take this much memory. Null means that nothing is grouped by. */
    interface Tables {
        @Nullable
        KeyTable create(GroupTable.Share share, long memoryBytes);
    }

    private GroupScan() {}

    static Tables byLevels(Forest forest, GroupColumn[] levels, long rows) {
        if (levels.length == 0) {
            return (share, memoryBytes) -> null;
        }
        LevelKeyTable.Key[] keys = new LevelKeyTable.Key[levels.length];
        Arrays.setAll(keys, i -> new LevelKeyTable.Key(forest, levels[i], rows));
        return (share, memoryBytes) -> new LevelKeyTable(
                keys, rows, share, Passes.groupsMax(memoryBytes, GroupTable.bytesPerGroup(keys.length)));
    }

    static void run(
            Scanner scanner, Tables tables, Supplier<Accumulator[]> totals, Budget budget, Consumer<Groups> sink) {
        Passes.run(
                share -> {
                    // Each thread may meet every group, so once they have not fitted, fewer threads share the memory.
                    ParallelRunner runner =
                            scanner.runner(share.bits() == 0 ? ParallelRunner.CORES : ParallelRunner.WORKERS);
                    long memoryBytes = budget.memoryBytes() / runner.workers();
                    List<ScanGroups> workers = scanner.run(
                            runner,
                            false,
                            () -> new ScanGroups(tables.create(share, memoryBytes), totals.get(), memoryBytes));
                    for (int i = 1; i < workers.size(); i++) {
                        workers.get(0).addAll(workers.get(i), budget.memoryBytes());
                    }
                    return workers.get(0);
                },
                budget,
                sink);
    }
}
