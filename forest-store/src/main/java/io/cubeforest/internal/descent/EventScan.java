package io.cubeforest.internal.descent;

import io.cubeforest.cube.Level;
import io.cubeforest.internal.disk.CheckedFile;
import io.cubeforest.internal.filter.Condition;
import io.cubeforest.internal.parallel.ParallelRunner;
import io.cubeforest.internal.segment.EventCursor;
import io.cubeforest.internal.segment.EventLayout;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.rollup.ReadCounts;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ForkJoinPool;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Answers a roll-up from the events, a block at a time and on several threads, skipping blocks by their bounds. */
final class EventScan {
    private static final int[] ALL_ROWS =
            IntStream.range(0, EventLayout.BLOCK_ROWS).toArray();

    private static final int CODES_CACHED_MAX = 1 << 20;

    private record Block(Segment segment, int number) {}

    private final Forest forest;
    private final EventLayout layout;
    private final GroupColumn[] columns;
    private final RowFilter filter;
    private final Runnable checkpoint;
    private final List<Block> blocks = new ArrayList<>();
    private long rows;

    /** Finds the blocks that may match. */
    EventScan(Forest forest, Condition condition, GroupColumn[] columns, Runnable checkpoint) {
        this.forest = forest;
        this.layout = new EventLayout(forest.cube());
        this.columns = columns;
        this.filter = RowFilter.of(forest, layout, condition, checkpoint);
        this.checkpoint = checkpoint;
        EventCursor cursor = new EventCursor(layout);
        for (Segment segment : forest.segments()) {
            checkpoint.run();
            for (int block = 0; block < segment.eventBlocks(); block++) {
                cursor.open(segment, block);
                if (filter.mayMatch(cursor)) {
                    blocks.add(new Block(segment, block));
                    rows += cursor.rows();
                }
            }
        }
    }

    /** Returns the number of events that it reads. */
    long rows() {
        return rows;
    }

    ReadCounts counts() {
        return new ReadCounts(0, rows, blocks.size());
    }

    /** Makes one pass, in which the threads together hold at most {@code groupsMax} groups. */
    GroupTotals run(int groupsMax, IntFunction<GroupTotals> newTotals) {
        double possible = 1;
        for (GroupColumn column : columns) {
            possible = Math.min((double) rows, possible * column.codes());
        }
        // Each thread may meet every group, so where that would cost more passes, one works alone.
        int share = groupsMax / ParallelRunner.WORKERS;
        boolean parallel = possible <= share;
        ParallelRunner runner = parallel ? ParallelRunner.of(ForkJoinPool.commonPool(), rows) : ParallelRunner.ALONE;
        IntUnaryOperator[] coders = Arrays.stream(columns).map(this::coder).toArray(IntUnaryOperator[]::new);
        List<CheckedFile> files = forest.segments().stream().map(Segment::file).toList();
        Worker[] workers = new Worker[ParallelRunner.WORKERS];
        workers[0] = new Worker(newTotals.apply(parallel ? share : groupsMax), coders);
        try {
            runner.share(blocks, (worker, block) -> {
                if (workers[worker] == null) {
                    workers[worker] = new Worker(newTotals.apply(share), coders);
                }
                workers[worker].add(block);
                if (worker == 0) {
                    checkpoint.run();
                } else {
                    CheckedFile.confirmReads(files); // A fault is known only to the thread that met it.
                }
            });
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Arrays.stream(workers)
                .skip(1)
                .filter(Objects::nonNull)
                .forEach(other -> workers[0].totals.addAll(other.totals));
        return workers[0].totals;
    }

    /** Looks up each member's code once, if there are fewer members than rows. */
    private IntUnaryOperator coder(GroupColumn column) {
        Level finest = forest.cube().dimensionOf(column.level()).finest();
        IntUnaryOperator coder = column.coder(finest);
        int first = forest.firstKey(finest);
        int members = forest.endKey(finest) - first;
        if (coder == Forest.SAME || members > Math.min(rows, CODES_CACHED_MAX)) {
            return coder;
        }
        int[] codes = new int[members];
        Arrays.setAll(codes, member -> coder.applyAsInt(first + member));
        return key -> codes[key - first];
    }

    private final class Worker {
        final GroupTotals totals;
        private final IntUnaryOperator[] coders;
        private final EventCursor cursor = new EventCursor(layout);
        private final int[] selected = new int[EventLayout.BLOCK_ROWS];
        private final int[] groups = new int[EventLayout.BLOCK_ROWS];
        private final long[][] codes = new long[columns.length][EventLayout.BLOCK_ROWS];

        Worker(GroupTotals totals, IntUnaryOperator[] coders) {
            this.totals = totals;
            this.coders = coders;
        }

        void add(Block block) {
            cursor.open(block.segment(), block.number());
            System.arraycopy(ALL_ROWS, 0, selected, 0, cursor.rows());
            int count = filter.narrow(cursor, selected, cursor.rows());
            if (count > 0) {
                findGroups(count);
                totals.addEvents(cursor, selected, count, groups);
            }
        }

        private void findGroups(int count) {
            for (int i = 0; i < columns.length; i++) {
                long[] members = cursor.column(layout.member(forest.cube().dimensionOf(columns[i].level())));
                for (int row = 0; row < count; row++) {
                    codes[i][row] = coders[i].applyAsInt((int) members[selected[row]]);
                }
            }
            int[] tuple = new int[columns.length];
            if (columns.length == 0) {
                Arrays.fill(groups, 0, count, totals.table().group(tuple));
            } else if (columns.length == 1) {
                totals.table().groups(tuple, 0, codes[0], count, groups, 0);
            } else {
                for (int row = 0; row < count; row++) {
                    for (int i = 0; i < tuple.length; i++) {
                        tuple[i] = (int) codes[i][row];
                    }
                    groups[row] = totals.table().group(tuple);
                }
            }
        }
    }
}
