package io.cubeforest.internal.disk;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.WritableByteChannel;
import java.util.Objects;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/**
 * A new local file. A large one is written and synced in the background as it grows, since one long sync at its end would
 * hold up the short syncs of every commit meanwhile.
 */
final class LocalOutput implements Disk.Output {
    static final int UNSYNCED_BYTES = 4 << 20;

    /** Aligned writes of this size let the kernel cache a file in huge pages, which are cheaper to fill, map and read. */
    static final int WRITE_BYTES = 2 << 20;

    /**
     * Up to here a file is written in smaller pieces, by its own thread, unless it is expected to be longer. Most such files
     * are soon merged away.
     */
    static final int SMALL_FILE_BYTES = 8 * WRITE_BYTES;

    private static final int SMALL_WRITE_BYTES = 1 << 18;
    private static final BlockingQueue<ByteBuffer> SPARE_SMALL = new ArrayBlockingQueue<>(8);
    private static final BlockingQueue<ByteBuffer> SPARE_LARGE = new ArrayBlockingQueue<>(8);

    /** It has at most two busy threads for each open file. */
    private static final Executor BACKGROUND = Executors.newCachedThreadPool(task -> {
        Thread thread = new Thread(task, "cubeforest-sync");
        thread.setDaemon(true);
        return thread;
    });

    private final WritableByteChannel channel;
    private final Syncer syncer;
    private CompletableFuture<?> writing = CompletableFuture.completedFuture(true);
    private CompletableFuture<?> syncing = writing;
    private @Nullable ByteBuffer unwritten;
    private boolean large;
    private long written;
    private long synced;

    /** Syncs the channel's content, and with {@code all} the rest of what is known of its file. */
    interface Syncer {
        void sync(boolean all) throws IOException;
    }

    private interface Task {
        void run() throws IOException;
    }

    LocalOutput(WritableByteChannel channel, Syncer syncer) {
        this.channel = channel;
        this.syncer = syncer;
    }

    @Override
    public void expect(long bytes) {
        large = bytes > SMALL_FILE_BYTES;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        for (int done = 0, taken; done < length; done += taken) {
            if (unwritten == null) {
                large |= written >= SMALL_FILE_BYTES;
                unwritten = Objects.requireNonNullElseGet(
                        spares(large).poll(), () -> ByteBuffer.allocateDirect(large ? WRITE_BYTES : SMALL_WRITE_BYTES));
            }
            taken = Math.min(length - done, unwritten.remaining());
            if (!unwritten.put(bytes, offset + done, taken).hasRemaining()) {
                flush();
                syncIfDue();
            }
        }
    }

    private void flush() throws IOException {
        ByteBuffer buffer = unwritten;
        if (buffer != null) {
            unwritten = null;
            written += buffer.flip().remaining();
            await(writing);
            if (large) {
                writing = start(() -> drain(buffer));
            } else {
                drain(buffer);
            }
        }
    }

    private void drain(ByteBuffer buffer) throws IOException {
        while (buffer.hasRemaining()) {
            channel.write(buffer);
        }
        var unused = spares(buffer.capacity() == WRITE_BYTES).offer(buffer.clear());
    }

    private static BlockingQueue<ByteBuffer> spares(boolean large) {
        return large ? SPARE_LARGE : SPARE_SMALL;
    }

    private void syncIfDue() throws IOException {
        if (written - synced >= UNSYNCED_BYTES && syncing.isDone()) {
            await(syncing);
            synced = written;
            syncing = start(() -> syncer.sync(false));
        }
    }

    private static CompletableFuture<?> start(Task task) {
        return CompletableFuture.runAsync(
                () -> {
                    try {
                        task.run();
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                },
                BACKGROUND);
    }

    private static void await(CompletableFuture<?> task) throws IOException {
        try {
            task.join();
        } catch (CompletionException e) {
            // A new exception each time, since closing throws too, and none can suppress itself.
            Throwable cause =
                    e.getCause() instanceof UncheckedIOException failure ? requireNonNull(failure.getCause()) : e;
            throw new IOException(cause.getMessage(), cause);
        }
    }

    @Override
    public void sync() throws IOException {
        flush();
        await(writing);
        syncer.sync(true);
        await(syncing); // The system reports a failed write to one sync only, so the last one's success proves nothing.
    }

    @Override
    public void close() throws IOException {
        try (channel) {
            flush();
            await(writing);
        }
    }
}
