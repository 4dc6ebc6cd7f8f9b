package io.cubeforest.service.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.query.Result;
import io.cubeforest.service.engine.ErrorMapper;
import io.cubeforest.service.engine.SnapshotVersion;
import io.cubeforest.service.engine.WatchScheduler;
import io.cubeforest.service.engine.Watcher;
import io.javalin.http.Context;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Sends one watch as server-sent events. The next result is not worked out until the last has been written. */
final class EventStream implements Watcher {
    // Only a write finds out that the client has gone, and frees its watch.
    private static final long HEARTBEAT_NANOS = Duration.ofSeconds(1).toNanos();

    private record Event(String data, @Nullable CubeforestException failure) {}

    private final Context context;
    private final WatchRequest request;
    // At most a result and then a failure.
    private final BlockingQueue<Event> events = new LinkedBlockingQueue<>();
    private volatile boolean ready = true;

    EventStream(Context context, WatchRequest request) {
        this.context = context;
        this.request = request;
    }

    @Override
    public boolean isReady() {
        return ready;
    }

    @Override
    public void send(SnapshotVersion version, Result result) {
        ready = false;
        events.add(new Event(request.json().apply(version, result), null));
    }

    @Override
    public void fail(Throwable cause) {
        CubeforestException failure = ErrorMapper.report(cause);
        events.add(new Event(Json.error(failure).toString(), failure));
    }

    /** Writes events until the watch fails or the client goes. A failure before anything is written sets the status. */
    void writeEvents(WatchScheduler.Watch watch) {
        try (watch) {
            long dueNanos = 0;
            boolean throttled = false;
            while (true) {
                long waitNanos = throttled ? Math.min(HEARTBEAT_NANOS, dueNanos - System.nanoTime()) : HEARTBEAT_NANOS;
                Event event = events.poll(waitNanos, TimeUnit.NANOSECONDS);
                if (event == null && throttled && System.nanoTime() - dueNanos >= 0) {
                    throttled = false;
                    ready = true;
                    watch.resume();
                } else if (event == null) {
                    write(":\n\n");
                } else if (event.failure() == null) {
                    write("event: result\ndata: " + event.data() + "\n\n");
                    throttled = true;
                    dueNanos = System.nanoTime() + request.interval().toNanos();
                } else if (context.res().isCommitted()) {
                    HttpErrors.noteLate(context, event.failure());
                    write("event: error\ndata: " + event.data() + "\n\n");
                    return;
                } else {
                    HttpErrors.send(context, event.failure());
                    return;
                }
            }
        } catch (IOException expected) {
            // Leaving is how a client ends a watch.
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void write(String text) throws IOException {
        if (!context.res().isCommitted()) {
            context.contentType("text/event-stream").header("X-Accel-Buffering", "no");
        }
        context.res().getOutputStream().write(text.getBytes(UTF_8));
        context.res().flushBuffer();
    }
}
