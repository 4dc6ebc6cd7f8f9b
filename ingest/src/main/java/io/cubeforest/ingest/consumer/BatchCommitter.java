package io.cubeforest.ingest.consumer;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.ingest.consumer.IngestListener.Commit;
import io.cubeforest.ingest.deadletter.DeadLetter;
import io.cubeforest.progress.ChangeCounts;
import io.cubeforest.progress.Progress;
import io.cubeforest.store.StoreWriter;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * The commit thread, and the steps that {@link ConsumerLoop} runs on it. It holds one batch at a time, which bounds
 * what waits in memory.
 */
final class BatchCommitter implements AutoCloseable {
    private static final Duration STOP_GRACE = Duration.ofSeconds(3);

    private final StoreWriter store;
    private final TopicMonitor monitor;
    private final Consumer<List<DeadLetter>> deadLetters;
    private final Consumer<Commit> listener;
    private final BooleanSupplier shouldEnd;
    private final Scheduler scheduler;
    private final ExecutorService thread;
    private CompletableFuture<?> running = CompletableFuture.completedFuture(true);
    private long startedAtNanos;
    private ChangeCounts countsBefore = ChangeCounts.NONE;
    private volatile Progress durable;
    private volatile boolean closed;

    BatchCommitter(
            StoreWriter store,
            TopicMonitor monitor,
            Consumer<List<DeadLetter>> deadLetters,
            Consumer<Commit> listener,
            BooleanSupplier shouldEnd,
            Scheduler scheduler) {
        this.store = store;
        this.monitor = monitor;
        this.deadLetters = deadLetters;
        this.listener = listener;
        this.shouldEnd = shouldEnd;
        this.scheduler = scheduler;
        this.thread = scheduler.newThread("commit");
        this.durable = store.progress();
    }

    /** Returns the progress of the last commit, which is all that may be committed to the consumer group. */
    Progress durable() {
        return durable;
    }

    /** Returns whether a batch would be taken without waiting, and throws what the last one failed with. */
    boolean isIdle() {
        if (!running.isDone()) {
            return false;
        }
        awaitIdle();
        return true;
    }

    void awaitIdle() {
        scheduler.join(running);
        try {
            running.join();
        } catch (CompletionException e) {
            Throwables.throwIfUnchecked(requireNonNull(e.getCause()));
            throw e;
        }
    }

    /** Runs one batch's steps on the commit thread, which must be idle. */
    void start(Runnable steps) {
        startedAtNanos = scheduler.nanos();
        running = CompletableFuture.runAsync(steps, thread);
    }

    /** Returns how long the batch in hand has taken so far. */
    long nanosSinceStart() {
        return scheduler.nanos() - startedAtNanos;
    }

    /** Writes and syncs the events, and meanwhile makes sure that they are not from a new topic of the same name. */
    void writeSegment(MicroBatch batch) {
        CompletableFuture<Boolean> sameTopic = monitor.isSameTopic();
        countsBefore = store.changeCounts();
        if (!batch.events().isEmpty()) {
            store.append(batch.events());
        }
        if (batch.truncated() != null) {
            store.removeAll(batch.truncated());
        }
        if (!await(sameTopic)) {
            throw new LoopAbortedException();
        }
    }

    void writeDeadLetters(MicroBatch batch) {
        if (!batch.letters().isEmpty()) {
            deadLetters.accept(batch.letters());
        }
    }

    /** Replaces the manifest with one that has the new segment and offsets, and syncs it. */
    void syncManifest(MicroBatch batch) {
        long expiredBefore = store.expiredOnArrival();
        ChangeCounts changes = store.changeCounts().minus(countsBefore);
        Progress progress = batch.progress().withChanges(durable.changes().plus(changes));
        long snapshot = store.commit(progress);
        listener.accept(new Commit(
                snapshot,
                progress,
                batch.accepted(),
                store.expiredOnArrival() - expiredBefore,
                batch.letters().size(),
                batch.tombstones(),
                batch.leftOut(),
                changes,
                batch.lag(),
                Duration.ofNanos(nanosSinceStart())));
        durable = progress;
    }

    /** Waits for the commit in flight. Its thread is never interrupted, as that would close the store's files. */
    @Override
    public void close() {
        closed = true;
        scheduler.join(running);
        thread.shutdown();
    }

    private boolean await(CompletableFuture<Boolean> sameTopic) {
        try {
            while (!scheduler.await(sameTopic, STOP_GRACE)) {
                if (shouldEnd.getAsBoolean() || closed) {
                    return false;
                }
            }
            return sameTopic.get();
        } catch (ExecutionException | InterruptedException e) {
            throw new CubeforestException(Kind.CANCELLED, "cannot look at the topic: " + e, e);
        }
    }
}
