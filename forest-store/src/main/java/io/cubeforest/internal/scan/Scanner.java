package io.cubeforest.internal.scan;

import io.cubeforest.internal.disk.CheckedFile;
import io.cubeforest.internal.parallel.ParallelRunner;
import io.cubeforest.internal.segment.EventCursor;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.rollup.ReadCounts;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ForkJoinPool;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Hands the rows that pass a filter to workers, a block at a time, and counts what it reads. */
final class Scanner {
    private static final int ROWS_PER_CHECKPOINT = 4096;

    /** Entering a block takes as long as scanning this many rows. */
    private static final int BLOCK_COST = 16;

    private final Forest forest;
    private final RowFilter filter;
    private final RowFinder finder;
    private final Runnable checkpoint;
    private ReadCounts counts = ReadCounts.NONE;

    /** Takes the selected rows of blocks, on one thread at a time. */
    interface Worker {
        /** The selection has a row, and may be changed. */
        void add(Selection selection);

        /** Tells whether it wants no more. */
        default boolean isDone() {
            return false;
        }
    }

    /** {@code read} are columns that are surely read for each row that passes. */
    Scanner(Forest forest, RowFilter filter, List<Integer> read, Runnable checkpoint) {
        this.forest = forest;
        this.finder = new RowFinder(forest, filter, read);
        this.filter = forest.removed().isEmpty() ? filter : new RemainingFilter(forest, finder.rows(), filter);
        this.checkpoint = checkpoint;
    }

    RowFinder finder() {
        return finder;
    }

    ReadCounts counts() {
        return counts;
    }

    /** Returns a runner with at most this many threads, or with one if there is little to read. */
    ParallelRunner runner(int threads) {
        return ParallelRunner.of(ForkJoinPool.commonPool(), finder.slices().size() > 2 ? finder.cost() : 0, threads);
    }

    /** Makes one pass, and returns the workers that took part. The first ran on this thread. */
    <W extends Worker> List<W> run(ParallelRunner runner, boolean backwards, Supplier<W> newWorker) {
        List<RowFinder.Slice> slices = backwards ? new ArrayList<>(finder.slices()) : finder.slices();
        if (backwards) {
            Collections.reverse(slices);
        }
        Reader<W> own = new Reader<>(newWorker.get(), filter, backwards, checkpoint);
        // A checkpoint may make long work wait its turn, so no other thread starts before the first slice is done.
        int alone = runner.workers() == 1 ? slices.size() : 1;
        try {
            for (int i = 0; i < alone; i++) {
                own.read(slices.get(i));
            }
            return alone == slices.size()
                    ? List.of(own.worker)
                    : share(runner, slices.subList(alone, slices.size()), own, newWorker);
        } finally {
            counts = counts.plus(own.counts());
        }
    }

    private <W extends Worker> List<W> share(
            ParallelRunner runner, List<RowFinder.Slice> slices, Reader<W> own, Supplier<W> newWorker) {
        List<CheckedFile> files = forest.segments().stream().map(Segment::file).toList();
        Map<Integer, Reader<W>> others = new ConcurrentHashMap<>();
        try {
            runner.share(slices, (thread, slice) -> {
                if (thread == 0) {
                    own.read(slice);
                } else {
                    others.computeIfAbsent(
                                    thread,
                                    unused ->
                                            new Reader<>(newWorker.get(), filter.forWorker(), own.backwards, () -> {}))
                            .read(slice);
                    CheckedFile.confirmReads(files); // A fault is known only to the thread that met it.
                }
            });
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            others.values().forEach(other -> counts = counts.plus(other.counts()));
        }
        return Stream.concat(Stream.of(own), others.values().stream())
                .map(reader -> reader.worker)
                .toList();
    }

    /** One thread's share of a pass. */
    private static final class Reader<W extends Worker> implements Runnable {
        final W worker;
        final boolean backwards;
        private final RowFilter filter;
        private final Runnable checkpoint;
        private final Selection selection = new Selection(new EventCursor());
        private long rows;
        private long blocks;
        private int work;

        Reader(W worker, RowFilter filter, boolean backwards, Runnable checkpoint) {
            this.worker = worker;
            this.filter = filter;
            this.backwards = backwards;
            this.checkpoint = checkpoint;
        }

        void read(RowFinder.Slice slice) {
            if (!worker.isDone()) {
                slice.visit(selection, filter, backwards, this);
            }
        }

        @Override
        public void run() {
            if (worker.isDone()) {
                return;
            }
            blocks++;
            rows += selection.count;
            work += BLOCK_COST + selection.count;
            if (work >= ROWS_PER_CHECKPOINT) {
                work = 0;
                checkpoint.run();
            }
            filter.narrow(selection);
            if (selection.count > 0) {
                worker.add(selection);
            }
        }

        ReadCounts counts() {
            return new ReadCounts(0, rows, blocks);
        }
    }
}
