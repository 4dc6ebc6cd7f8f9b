package io.cubeforest.internal.merge;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.commit.MergeBarrier;
import io.cubeforest.internal.commit.SegmentLog;
import io.cubeforest.internal.descent.RetainedEvents;
import io.cubeforest.internal.parallel.ParallelRunner;
import io.cubeforest.internal.segment.RetentionCutoff;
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
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Runs the merges that the policy asks for, in the background. A failed merge ends the writer. */
public final class MergeScheduler {
    /** At this many segments the writer waits for a running merge. */
    public static final int SEGMENTS_MAX = 64;

    /** More than one, so that fresh segments do not pile up behind a long merge of old ones. */
    private static final int RUNNING_MAX = 3;

    /** A batch of this many rows means that the writer is catching up, until two smaller ones or a pause. */
    public static final int CATCH_UP_ROWS = 50_000;

    private static final Duration PAUSE = Duration.ofSeconds(3);
    private static final Duration FOREVER = Duration.ofMillis(Long.MAX_VALUE);

    private final SegmentLog log;
    private final Executor executor;
    private final long barrier;
    private final Set<Segment> busy = new HashSet<>();
    private final AtomicLong batches = new AtomicLong();
    private int running;
    private int lastRows;
    private volatile boolean catchingUp;
    /** Whether merges that were put off may still be due. */
    private volatile boolean hasBacklog;

    private volatile boolean stopped;

    /** No merge but {@link #compact} crosses the {@link MergeBarrier}; 0 is no barrier. */
    public MergeScheduler(SegmentLog log, Executor executor, long barrier) {
        this.barrier = barrier;
        this.log = log;
        this.executor = executor;
    }

    /** Takes note of a batch that has been staged, which decides how wide the next merges are. */
    public void paceBy(int rows) {
        long batch = batches.incrementAndGet();
        catchingUp = rows >= CATCH_UP_ROWS || (catchingUp && lastRows >= CATCH_UP_ROWS);
        lastRows = rows;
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
        Optional<List<Segment>> due = Optional.empty();
        try {
            due = choose(lists.get(0), lists.get(1));
        } catch (RuntimeException | InternalError e) {
            fail(e); // Counting a segment's expired events reads it.
        }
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

    private Optional<List<Segment>> choose(List<Segment> committed, List<Segment> staged) {
        RetentionCutoff cutoff = log.cutoff();
        long bytes = Stream.concat(committed.stream(), staged.stream())
                .mapToLong(Segment::bytes)
                .sum();
        int cut = barrier == 0
                ? 0
                : MergeBarrier.segmentsBefore(barrier, RetainedEvents.marks(log.template(), committed, cutoff))
                        .orElse(0);
        return choose(staged, bytes)
                .or(() -> chooseWasteful(committed, cutoff))
                .or(() -> choose(committed.subList(cut, committed.size()), bytes))
                .or(() -> choose(committed.subList(0, cut), bytes))
                .or(() -> chooseExpired(committed, cutoff));
    }

    /** Chooses the oldest segments that no merge has, if they are due to be rewritten. */
    private Optional<List<Segment>> chooseWasteful(List<Segment> committed, RetentionCutoff cutoff) {
        List<Segment> idle =
                committed.stream().takeWhile(segment -> !busy.contains(segment)).toList();
        return barrier == 0 && RemovalPolicy.isDue(log.template(), idle, cutoff) ? Optional.of(idle) : Optional.empty();
    }

    /** One at a time, since days expire in many segments at once, and fresh segments must not wait behind them all. */
    private Optional<List<Segment>> chooseExpired(List<Segment> committed, RetentionCutoff cutoff) {
        if (log.template().cube().takesChanges()
                || committed.stream().noneMatch(cutoff::expiresAnyOf)
                || busy.stream().anyMatch(cutoff::expiresAnyOf)) {
            return Optional.empty();
        }
        return new ExpiryPolicy(log.template(), committed, cutoff)
                .due(busy)
                .map(choice -> committed.subList(choice.from(), choice.to()));
    }

    /** Asks the policy about each stretch between running merges, newest first. */
    private Optional<List<Segment>> choose(List<Segment> segments, long storeBytes) {
        for (int to = segments.size(), from; to > 0; to = from - 1) {
            from = to;
            while (from > 0 && !busy.contains(segments.get(from - 1))) {
                from--;
            }
            List<Segment> idle = segments.subList(from, to);
            long[] bytes = idle.stream().mapToLong(Segment::bytes).toArray();
            Optional<MergePolicy.Choice> choice =
                    log.template().cube().retentionDays().isPresent()
                            ? MergePolicy.chooseWindowed(bytes, catchingUp, storeBytes)
                            : MergePolicy.choose(bytes, catchingUp, widthMax());
            if (choice.isPresent()) {
                return Optional.of(
                        idle.subList(choice.get().from(), choice.get().to()));
            }
        }
        return Optional.empty();
    }

    /** Events are merged on one thread, which has to start early to keep pace with the batches. */
    private int widthMax() {
        return log.template().cube().keepsEvents() ? MergePolicy.WIDE : MergePolicy.WIDEST;
    }

    private void runAndFollow(List<Segment> first) {
        for (Optional<List<Segment>> next = Optional.of(first); next.isPresent(); ) {
            List<Segment> inputs = next.get();
            run(inputs, hasBacklog && (!catchingUp || inputs.size() > MergePolicy.WIDE), false);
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
     * Merges segments, and releases the caller's references to them. Only the widest, and a backlog that the writer has left, are
     * {@code shared} between threads: other merges leave the cores to batches and queries. A {@code thorough} one leaves
     * no trace of a removed event, whatever that costs.
     */
    private void run(List<Segment> inputs, boolean shared, boolean thorough) {
        try {
            ParallelRunner runner = shared
                    ? ParallelRunner.of(
                            executor, inputs.stream().mapToLong(Segment::weight).sum())
                    : ParallelRunner.ALONE;
            merge(inputs, runner, thorough);
        } catch (CancellationException expected) {
            // The next writer merges them.
        } catch (IOException | RuntimeException | Error e) {
            fail(e);
        } finally {
            inputs.forEach(Segment::release);
        }
    }

    private void merge(List<Segment> inputs, ParallelRunner runner, boolean thorough) throws IOException {
        RetentionCutoff cutoff = log.cutoffOf(inputs.get(0));
        boolean allExpired = inputs.stream().allMatch(cutoff::expiresAllOf);
        boolean changing = log.template().cube().takesChanges();
        boolean rewrite = changing
                ? log.isOldest(inputs.get(0))
                        && log.isCommitted(inputs.get(0))
                        && (thorough
                                ? RemovalPolicy.hasWaste(inputs, cutoff)
                                : RemovalPolicy.isDue(log.template(), inputs, cutoff))
                : !allExpired && inputs.stream().anyMatch(cutoff::expiresAnyOf);
        if (!changing && allExpired && inputs.stream().allMatch(input -> input.memberBytes() == 0)) {
            log.remove(inputs);
        } else if (rewrite) {
            log.replace(inputs, SegmentRewriter.merge(log, inputs, cutoff, runner, this::checkWanted));
        } else {
            // Members whose events have all expired keep those until a later merge.
            try (SegmentWriter out = log.newSegment(inputs)) {
                log.replace(
                        inputs,
                        SegmentMerger.merge(
                                log.template(),
                                inputs,
                                inputs,
                                ChangeMerger.scope(log, inputs.get(0)),
                                out,
                                runner,
                                this::checkWanted));
            }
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
            awaitChange(FOREVER);
        }
    }

    /** Blocks until no merge is running or due. */
    public void awaitIdle() {
        settle();
        awaitNoneRunning();
    }

    /** Blocks until no merge is running, or for at most this long, and tells whether none is. */
    public synchronized boolean awaitIdle(Duration timeout) {
        if (running > 0) {
            awaitChange(timeout);
        }
        return running == 0;
    }

    /** Merges all committed segments into one. Only the writer's thread may call this. */
    public void compact() {
        runAlone(committed ->
                committed.size() > 1 || RemovalPolicy.hasWaste(committed, log.cutoff()) ? committed : List.of());
    }

    /** Removes every expired event, unless they are all that there is. Only the writer's thread may call this. */
    public void removeExpired() {
        if (log.template().cube().takesChanges()) {
            compact();
            return;
        }
        for (boolean ran = true; ran && !stopped; ) {
            ran = runAlone(committed -> new ExpiryPolicy(log.template(), committed, log.cutoff())
                    .any()
                    .map(choice -> committed.subList(choice.from(), choice.to()))
                    .orElse(List.of()));
        }
    }

    /** Merges some of the committed segments on this thread, and tells whether there were any. */
    private boolean runAlone(UnaryOperator<List<Segment>> choose) {
        List<Segment> inputs;
        settle();
        synchronized (this) {
            awaitNoneRunning();
            List<List<Segment>> lists = log.retainAll();
            try {
                inputs =
                        choose.apply(lists.get(0)).stream().map(Segment::retain).toList();
            } finally {
                lists.forEach(list -> list.forEach(Segment::release));
            }
            if (inputs.isEmpty()) {
                return false;
            }
            busy.addAll(inputs);
            running++;
        }
        run(inputs, true, true);
        unclaim(inputs);
        return true;
    }

    /**
     * Removes all segments with their members if nothing is staged and every event has expired, and tells whether it
     * did. Only the writer's thread may call this, and it must then forget the ids that it has given out.
     */
    public synchronized boolean clearIfExpired() throws IOException {
        if (log.whollyExpired().isEmpty()) {
            return false;
        }
        awaitNoneRunning();
        List<Segment> expired = log.whollyExpired();
        if (!expired.isEmpty()) {
            log.remove(expired);
        }
        return true;
    }

    private synchronized void awaitNoneRunning() {
        while (running > 0) {
            awaitChange(FOREVER);
        }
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
    private void awaitChange(Duration timeout) {
        try {
            wait(timeout.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CubeforestException(
                    CubeforestException.Kind.CANCELLED, "interrupted while waiting for merges", e);
        }
    }
}
