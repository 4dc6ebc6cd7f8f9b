package io.cubeforest.ingest.live;

import io.cubeforest.ingest.consumer.IngestHealth;
import io.cubeforest.store.Heartbeat;
import io.cubeforest.store.Heartbeat.State;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes the heartbeat on a thread of its own, so that it goes on while ingest is held up. */
final class HeartbeatWriter {
    private static final Logger LOG = LoggerFactory.getLogger(HeartbeatWriter.class);
    private static final int RATE_WINDOW_BEATS = 5;

    private record Count(long atNanos, long events) {}

    private final Path directory;
    private final List<String> topics;
    private final IngestHealth health;
    private final AtomicLong events = new AtomicLong();
    private final Deque<Count> counts = new ArrayDeque<>();
    private @Nullable ScheduledExecutorService thread;
    private volatile double eventsPerSecond;
    private volatile @Nullable List<Heartbeat> last;

    HeartbeatWriter(Path directory, List<String> topics, IngestHealth health) {
        this.directory = directory;
        this.topics = topics;
        this.health = health;
    }

    /** Called once the store is locked: an ingest that is refused must not overwrite the heartbeat of the one that runs. */
    synchronized void start() {
        thread = Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "heartbeat"));
        var unused = thread.scheduleWithFixedDelay(this::beat, 0, Heartbeat.INTERVAL.toMillis(), TimeUnit.MILLISECONDS);
    }

    void counted(int more) {
        events.addAndGet(more);
    }

    List<Heartbeat> now() {
        List<Heartbeat> ended = last;
        if (ended != null) {
            return ended;
        }
        Optional<String> waiting = health.waitingFor();
        return of(waiting.isPresent() ? State.WAITING : State.READING, waiting.orElse(""));
    }

    synchronized void end(State state, String why) {
        eventsPerSecond = 0;
        last = of(state, why);
        if (thread != null) {
            thread.shutdown();
            write();
        }
    }

    private List<Heartbeat> of(State state, String detail) {
        Instant now = Instant.now();
        Map<String, Map<Integer, Long>> lags = new HashMap<>();
        health.lags()
                .forEach((partition, lag) -> lags.computeIfAbsent(partition.topic(), topic -> new HashMap<>())
                        .put(partition.partition(), lag));
        return topics.stream()
                .map(topic ->
                        new Heartbeat(now, state, detail, topic, eventsPerSecond, lags.getOrDefault(topic, Map.of())))
                .toList();
    }

    private synchronized void beat() {
        if (last != null) {
            return;
        }
        Count count = new Count(System.nanoTime(), events.get());
        if (!counts.isEmpty()) {
            Count first = counts.size() < RATE_WINDOW_BEATS ? counts.getFirst() : counts.removeFirst();
            eventsPerSecond = (count.events() - first.events()) * 1e9 / (count.atNanos() - first.atNanos());
        }
        counts.addLast(count);
        write();
    }

    private void write() {
        try {
            Heartbeat.write(directory, now());
        } catch (IOException e) {
            LOG.debug("cannot write the heartbeat; a commit will name what is wrong with the disk", e);
        }
    }
}
