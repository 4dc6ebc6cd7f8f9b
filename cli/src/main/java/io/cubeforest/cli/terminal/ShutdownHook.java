package io.cubeforest.cli.terminal;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Lets a long-lived command finish its work on SIGTERM or Ctrl-C, and exit with its own status. */
public final class ShutdownHook implements AutoCloseable {
    private static final long GRACE_SECONDS = 30;
    private static final CompletableFuture<Integer> STATUS = new CompletableFuture<>();

    private final CountDownLatch signalled = new CountDownLatch(1);
    private final Thread hook;

    private ShutdownHook(Runnable stop) {
        this.hook = new Thread(() -> finish(stop), "termination");
        Runtime.getRuntime().addShutdownHook(hook);
    }

    private void finish(Runnable stop) {
        signalled.countDown();
        stop.run();
        int status =
                STATUS.completeOnTimeout(1, GRACE_SECONDS, TimeUnit.SECONDS).join();
        Runtime.getRuntime().halt(status);
    }

    /** Until closed, a signal runs {@code stop} on another thread and gives the command 30 seconds to return. */
    public static ShutdownHook onSignal(Runnable stop) {
        return new ShutdownHook(stop);
    }

    public boolean isSignalled() {
        return signalled.getCount() == 0;
    }

    /** Blocks until the signal comes. */
    public void await() throws InterruptedException {
        signalled.await();
    }

    public static void exit(int status) {
        STATUS.complete(status);
        System.exit(status);
    }

    @Override
    public void close() {
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException expected) {
            // The signal has come, and the hook is waiting for the status.
        }
    }
}
