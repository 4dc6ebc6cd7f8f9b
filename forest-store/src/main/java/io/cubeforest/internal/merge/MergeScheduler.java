package io.cubeforest.internal.merge;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.commit.SegmentLog;
import io.cubeforest.internal.parallel.ParallelRunner;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.SegmentWriter;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/** Runs the merges that the policy asks for, in the background. A failed merge ends the writer. */
public final class MergeScheduler {
    /** At this many segments the writer waits for a running merge. */
    public static final int SEGMENTS_MAX = 64;

    /** More than one, so that fresh segments do not pile up behind a long merge of old ones. */
    private static final int RUNNING_MAX = 3;

    /** A batch of this many rows means that the writer is catching up, until a smaller one or a pause. */
    public static final int CATCH_UP_ROWS = 50_000;

    private static final Duration PAUSE = Duration.ofSeconds(3);

    private final SegmentLog log;
    private final Executor executor;
    private final long barrier;
    private final Set<Segment> busy = new HashSet<>();
    private final AtomicLong batches = new AtomicLong();
    private int running;
    private volatile boolean catchingUp;
    /** Whether merges that were put off may still be due. */
    private volatile boolean hasBacklog;

    private volatile boolean stopped;

    /** No merge but {@link #compact} joins the first {@code barrier} events with later ones; 0 is no barrier. */
    public MergeScheduler(SegmentLog log, Executor executor, long barrier) {
        this.barrier = barrier;
        this.log = log;
        this.executor = executor;
    }

    /** Takes note of a batch that has been staged, which decides how wide the next merges are. */
    public void paceBy(int rows) {
        long batch = batches.incrementAndGet();
        catchingUp = rows >= CATCH_UP_ROWS;
        if (catchingUp) {
            hasBacklog = true;
            CompletableFuture.delayedExecutor(PAUSE.toMillis(), TimeUnit.MILLISECONDS, Runnable::run)
                    .execute(() -> {
                        if (batch == batches.get() && !stopped) {
                            executor.execute(this::settle);
                        }
                    });
        }
    }

    /** Starts the merges that were put off while the writer was catching up. */
    public void settle() {
        catchingUp = false;
        startDue();
    }

    /** Starts whichever merges are due. */
    public void startDue() {
        for (Optional<List<Segment>> due = claim(); due.isPresent(); due = claim()) {
            List<Segment> inputs = due.get();
            AtomicBoolean taken = new AtomicBoolean();
            try {
                executor.execute(() -> {
                    if (taken.compareAndSet(false, true)) {
                        runAndFollow(inputs);
                    }
                });
            } catch (RuntimeException | Error e) {
                fail(e);
                // No thread may have started, as when the system has none left, and then nothing else ends this merge.
                if (taken.compareAndSet(false, true)) {
                    inputs.forEach(Segment::release);
                    unclaim(inputs);
                }
            }
        }
    }

    private synchronized Optional<List<Segment>> claim() {
        if (stopped || running >= RUNNING_MAX) {
            return Optional.empty();
        }
        List<List<Segment>> lists = log.retainAll();
        List<Segment> committed = lists.get(0);
        int cut = Segment.holding(barrier, committed).orElse(0);
        Optional<List<Segment>> due = choose(lists.get(1))
                .or(() -> choose(committed.subList(cut, committed.size())))
                .or(() -> choose(committed.subList(0, cut)));
        due.ifPresent(inputs -> {
            inputs.forEach(Segment::retain);
            busy.addAll(inputs);
            running++;
        });
        lists.forEach(list -> list.forEach(Segment::release));
        if (running == 0 && !catchingUp) {
            hasBacklog = false;
        }
        return due;
    }

    /** Asks the policy about each stretch between running merges, newest first. */
    private Optional<List<Segment>> choose(List<Segment> segments) {
        for (int to = segments.size(), from; to > 0; to = from - 1) {
            from = to;
            while (from > 0 && !busy.contains(segments.get(from - 1))) {
                from--;
            }
            List<Segment> idle = segments.subList(from, to);
            Optional<MergePolicy.Choice> choice =
                    MergePolicy.choose(idle.stream().mapToLong(Segment::bytes).toArray(), catchingUp);
            if (choice.isPresent()) {
                return Optional.of(
                        idle.subList(choice.get().from(), choice.get().to()));
            }
        }
        return Optional.empty();
    }

    private void runAndFollow(List<Segment> first) {
        for (Optional<List<Segment>> next = Optional.of(first); next.isPresent(); ) {
            List<Segment> inputs = next.get();
            run(inputs, hasBacklog && !catchingUp);
            // One step, so that nobody sees an idle moment before the merge that this one makes due.
            synchronized (this) {
                unclaim(inputs);
                next = claim();
            }
        }
    }

    private synchronized void unclaim(List<Segment> inputs) {
        inputs.forEach(busy::remove);
        running--;
        notifyAll();
    }

    private void fail(Throwable cause) {
        stopped = true;
        log.fail(cause);
    }

    /**
     * Merges segments, and releases the caller's references to them. Only a backlog that the writer has left is
     * {@code shared} between threads: other merges leave the cores to batches and queries.
     */
    private void run(List<Segment> inputs, boolean shared) {
        try (SegmentWriter out = log.newSegment()) {
            ParallelRunner runner = shared
                    ? ParallelRunner.of(
                            executor, inputs.stream().mapToLong(Segment::events).sum())
                    : ParallelRunner.ALONE;
            log.replace(inputs, SegmentMerger.merge(log.template(), inputs, out, runner, this::checkWanted));
        } catch (CancellationException expected) {
            // The next writer merges them.
        } catch (IOException | RuntimeException | Error e) {
            fail(e);
        } finally {
            inputs.forEach(Segment::release);
        }
    }

    private void checkWanted() {
        if (stopped) {
            throw new CancellationException();
        }
        log.checkAlive();
        if (!catchingUp) {
            ParallelRunner.giveWay();
        }
    }

    /** The back-pressure: blocks while there are too many segments and a merge may yet reduce them. */
    public synchronized void awaitRoom() {
        while (running > 0 && log.size() >= SEGMENTS_MAX) {
            awaitChange();
        }
    }

    /** Blocks until no merge is running or due. */
    public void awaitIdle() {
        settle();
        synchronized (this) {
            while (running > 0) {
                awaitChange();
            }
        }
    }

    /** Merges all committed segments into one. Only the writer's thread may call this. */
    public void compact() {
        awaitIdle();
        List<List<Segment>> lists = log.retainAll();
        if (lists.get(0).size() > 1) {
            run(lists.get(0).stream().map(Segment::retain).toList(), true);
        }
        lists.forEach(list -> list.forEach(Segment::release));
    }

    /** Lets merges go on for at most {@code grace}, and then stops them. When it returns none is running. */
    public synchronized void stop(Duration grace) {
        long deadline = System.nanoTime() + grace.toNanos();
        boolean interrupted = false;
        while (running > 0) {
            long left = deadline - System.nanoTime();
            stopped |= left <= 0 || interrupted;
            try {
                TimeUnit.NANOSECONDS.timedWait(this, stopped ? Long.MAX_VALUE : left);
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        stopped = true;
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    @SuppressWarnings("WaitNotInLoop") // Its callers loop.
    private void awaitChange() {
        try {
            wait();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CubeforestException(
                    CubeforestException.Kind.CANCELLED, "interrupted while waiting for merges", e);
        }
    }
}
