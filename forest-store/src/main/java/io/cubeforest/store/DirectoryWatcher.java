package io.cubeforest.store;

import java.io.IOException;
import java.nio.file.ClosedWatchServiceException;
import java.nio.file.Path;
import java.nio.file.StandardWatchEventKinds;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Runs a check whenever a file is replaced. It polls as well, since some file systems tell late or never. */
final class DirectoryWatcher implements AutoCloseable {
    private static final long POLL_MILLIS = 20;

    private final @Nullable WatchService events;
    private final Path file;
    private final Runnable check;
    private volatile boolean closed;

    private DirectoryWatcher(@Nullable WatchService events, Path file, Runnable check) {
        this.events = events;
        this.file = file;
        this.check = check;
    }

    static DirectoryWatcher start(Path directory, String file, Runnable check) {
        WatchService events = null;
        try {
            events = directory.getFileSystem().newWatchService();
            directory.register(events, StandardWatchEventKinds.ENTRY_CREATE);
        } catch (IOException expected) {
            // The system has run out of watches, and polling has to do.
        }
        DirectoryWatcher watcher = new DirectoryWatcher(events, Path.of(file), check);
        Thread thread = new Thread(watcher::run, "cubeforest-follower");
        thread.setDaemon(true);
        thread.start();
        return watcher;
    }

    private void run() {
        try {
            while (!closed) {
                if (awaitChangeOrPoll()) {
                    runCheck();
                }
            }
        } catch (ClosedWatchServiceException | InterruptedException expected) {
            // The reader was closed.
        }
    }

    private boolean awaitChangeOrPoll() throws InterruptedException {
        if (events == null) {
            Thread.sleep(POLL_MILLIS);
            return true;
        }
        WatchKey key = events.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
        if (key == null) {
            return true;
        }
        boolean replaced =
                key.pollEvents().stream().anyMatch(event -> event.context() == null || file.equals(event.context()));
        key.reset();
        return replaced;
    }

    private void runCheck() {
        try {
            check.run();
        } catch (RuntimeException | VirtualMachineError e) {
            // Ending the thread would freeze every later answer at this snapshot.
            Thread.currentThread().getUncaughtExceptionHandler().uncaughtException(Thread.currentThread(), e);
        }
    }

    @Override
    public void close() {
        closed = true;
        try {
            if (events != null) {
                events.close();
            }
        } catch (IOException expected) {
            // The thread ends at its next poll.
        }
    }
}
