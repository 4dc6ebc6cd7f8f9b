package io.cubeforest.internal.disk;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.WritableByteChannel;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;

/**
 * A new local file. A large one is synced in the background as it grows, since one long sync at its end would hold up
 * the short syncs of every commit meanwhile.
 */
final class LocalOutput implements Disk.Output {
    static final int UNSYNCED_BYTES = 4 << 20;

    /** It has at most one busy thread for each open file. */
    private static final Executor SYNCS = Executors.newCachedThreadPool(sync -> {
        Thread thread = new Thread(sync, "cubeforest-sync");
        thread.setDaemon(true);
        return thread;
    });

    private final WritableByteChannel channel;
    private final Syncer syncer;
    private CompletableFuture<?> background = CompletableFuture.completedFuture(true);
    private long unsynced;

    /** Syncs the channel's content, and with {@code all} the rest of what is known of its file. */
    interface Syncer {
        void sync(boolean all) throws IOException;
    }

    LocalOutput(WritableByteChannel channel, Syncer syncer) {
        this.channel = channel;
        this.syncer = syncer;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        ByteBuffer buffer = ByteBuffer.wrap(bytes, offset, length);
        while (buffer.hasRemaining()) {
            channel.write(buffer);
        }
        unsynced += length;
        if (unsynced >= UNSYNCED_BYTES && background.isDone()) {
            awaitBackground();
            unsynced = 0;
            background = CompletableFuture.runAsync(this::syncContent, SYNCS);
        }
    }

    private void syncContent() {
        try {
            syncer.sync(false);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The system reports a failed write to one sync only, so a later sync that succeeds proves nothing. */
    private void awaitBackground() throws IOException {
        try {
            background.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof UncheckedIOException failure ? failure.getCause() : new IOException(e);
        }
    }

    @Override
    public void sync() throws IOException {
        syncer.sync(true);
        awaitBackground();
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
