package io.cubeforest.ingest.consumer;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.ingest.consumer.IngestListener.Commit;
import io.cubeforest.ingest.deadletter.DeadLetter;
import io.cubeforest.progress.Progress;
import io.cubeforest.store.StoreWriter;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** Makes batches durable on a thread of its own. It holds one at a time, which bounds what waits in memory. */
final class BatchCommitter implements AutoCloseable {
    private static final long STOP_GRACE_SECONDS = 3;

    private final StoreWriter store;
    private final TopicMonitor watch;
    private final Consumer<List<DeadLetter>> deadLetters;
    private final Consumer<Commit> listener;
    private final BooleanSupplier toEnd;
    private final ExecutorService thread = Executors.newSingleThreadExecutor(task -> new Thread(task, "commit"));
    private CompletableFuture<?> running = CompletableFuture.completedFuture(true);
    private volatile Progress durable;
    private volatile boolean closed;

    BatchCommitter(
            StoreWriter store,
            TopicMonitor watch,
            Consumer<List<DeadLetter>> deadLetters,
            Consumer<Commit> listener,
            BooleanSupplier toEnd) {
        this.store = store;
        this.watch = watch;
        this.deadLetters = deadLetters;
        this.listener = listener;
        this.toEnd = toEnd;
        this.durable = store.progress();
    }

    /** Returns the progress of the last commit, which is all that the consumer group may be told. */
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
        try {
            running.join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    /** Waits for the batch before, and starts on this one. */
    void submit(MicroBatch batch, long lag) {
        awaitIdle();
        running = CompletableFuture.runAsync(() -> commit(batch, lag), thread);
    }

    /** Waits for the commit in flight. Its thread is never interrupted, as that would close the store's files. */
    @Override
    public void close() {
        closed = true;
        running.handle((result, failure) -> true).join();
        thread.shutdown();
    }

    private void commit(MicroBatch batch, long lag) {
        long start = System.nanoTime();
        CompletableFuture<Boolean> sameTopic = watch.isSameTopic();
        if (batch.events().size() > 0) {
            store.append(batch.events());
        }
        if (!await(sameTopic)) {
            throw new LoopAbortedException();
        }
        // Once the store has passed a bad record, its letter is the only way back to it.
        if (!batch.letters().isEmpty()) {
            deadLetters.accept(batch.letters());
        }
        long snapshot = store.commit(batch.progress());
        listener.accept(new Commit(
                snapshot,
                batch.progress(),
                batch.events().size(),
                batch.letters().size(),
                batch.tombstones(),
                lag,
                Duration.ofNanos(System.nanoTime() - start)));
        durable = batch.progress(); // Only from here on may the group be told.
    }

    private boolean await(CompletableFuture<Boolean> sameTopic) {
        while (true) {
            try {
                return sameTopic.get(STOP_GRACE_SECONDS, TimeUnit.SECONDS);
            } catch (TimeoutException e) {
                if (toEnd.getAsBoolean() || closed) {
                    return false;
                }
            } catch (ExecutionException | InterruptedException e) {
                throw new CubeforestException(Kind.CANCELLED, "cannot look at the topic: " + e, e);
            }
        }
    }
}
