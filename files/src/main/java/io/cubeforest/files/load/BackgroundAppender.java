package io.cubeforest.files.load;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import io.cubeforest.files.BatchSink;
import io.cubeforest.store.Batch;
import io.cubeforest.store.StoreWriter;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Appends one batch on a thread of its own while the caller fills another. The writer is its own until it is closed. */
final class BackgroundAppender implements BatchSink, AutoCloseable {
    /** The first batch is short, so that the other cores get to work, and the writer's code is compiled while a full one fills. */
    private static final int FIRST_EVENTS = 300_000;

    private final StoreWriter writer;
    private final ExecutorService thread = Executors.newSingleThreadExecutor(task -> new Thread(task, "load-append"));

    /** Gives the batch that was handed over last, once that is appended. */
    private CompletableFuture<Batch> appended;

    private boolean hasStarted;

    BackgroundAppender(StoreWriter writer, Batch spare) {
        this.writer = writer;
        this.appended = CompletableFuture.completedFuture(spare);
    }

    @Override
    public boolean wants(int events) {
        return !hasStarted && events >= FIRST_EVENTS;
    }

    @Override
    public Batch exchange(Batch full) {
        hasStarted = true;
        Batch free = await();
        appended = CompletableFuture.supplyAsync(
                () -> {
                    writer.append(full);
                    return full;
                },
                thread);
        return free;
    }

    @Override
    public void truncate() {
        await();
        writer.removeAll(partition -> true);
    }

    /** Throws the failure of an append as it was thrown, and then takes no more. */
    private Batch await() {
        try {
            return appended.join();
        } catch (CompletionException e) {
            thread.shutdown();
            Throwables.throwIfUnchecked(requireNonNull(e.getCause()));
            throw e;
        }
    }

    /** Waits for the last append. */
    @Override
    public void close() {
        if (!thread.isShutdown()) {
            thread.shutdown();
            await();
        }
    }
}
