package io.cubeforest.service.engine;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import java.util.Queue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Makes the pools that statements run on. */
public final class WorkerPools {
    private static final long IDLE_SECONDS = 30;

    private WorkerPools() {}

    /** Returns daemon threads that end when idle. A task past {@code queuedMax} is rejected. */
    public static ExecutorService pool(String name, int threads, int queuedMax) {
        ThreadPoolExecutor pool = new ThreadPoolExecutor(
                threads, threads, IDLE_SECONDS, TimeUnit.SECONDS, new LinkedBlockingQueue<>(queuedMax), daemons(name));
        pool.allowCoreThreadTimeOut(true);
        return pool;
    }

    /** Stays awake for up to so long until a queue has something, since waking a thread can take longer than its work. */
    @SuppressWarnings("ThreadPriorityCheck") // Only speed depends on it: another thread may need this core.
    public static void spinWhileEmpty(Queue<?> queue, long nanos) {
        for (long start = System.nanoTime(); queue.isEmpty() && System.nanoTime() - start < nanos; ) {
            Thread.yield();
        }
    }

    public static ThreadFactory daemons(String name) {
        return new ThreadFactoryBuilder().setNameFormat(name).setDaemon(true).build();
    }
}
