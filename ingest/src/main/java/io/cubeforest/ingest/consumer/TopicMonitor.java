package io.cubeforest.ingest.consumer;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.ingest.kafka.TopicAdmin;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.function.Function;

/**
 * Looks topics up on a thread of its own. Records do not carry their topic's id, so only a look-up that comes after
 * them shows that they are not from a new topic of the same name.
 */
public final class TopicMonitor implements AutoCloseable {
    private static final long INTERVAL_NANOS = Duration.ofSeconds(1).toNanos();

    private final Function<String, Optional<Topic>> lookUp;
    private final List<Topic> topics;
    private final Backoff backoff;
    private final Scheduler scheduler;
    private final ExecutorService thread;
    private final StopSignal closed;
    private CompletableFuture<Boolean> periodicCheck = CompletableFuture.completedFuture(true);
    private long checkedAtNanos;
    private volatile boolean changed;

    public TopicMonitor(TopicAdmin topics, Topic topic) {
        this(topics::find, List.of(topic), new Backoff("Kafka answers again"), Scheduler.SYSTEM);
    }

    TopicMonitor(Function<String, Optional<Topic>> lookUp, List<Topic> topics, Backoff backoff, Scheduler scheduler) {
        this.lookUp = lookUp;
        this.topics = topics;
        this.backoff = backoff;
        this.scheduler = scheduler;
        this.thread = scheduler.newThread("topic-watch");
        this.closed = new StopSignal(scheduler);
        this.checkedAtNanos = scheduler.nanos();
    }

    /**
     * Returns whether a topic has been seen to be gone, new, or to have more partitions. One thread calls this in its
     * loop. It never blocks, and starts a look-up once a second.
     */
    public boolean hasChanged() {
        if (periodicCheck.isDone() && scheduler.nanos() - checkedAtNanos >= INTERVAL_NANOS) {
            checkedAtNanos = scheduler.nanos();
            periodicCheck = isSameTopic();
        }
        return changed;
    }

    /** Finds out whether each topic is still the same one, retrying through an outage. */
    public CompletableFuture<Boolean> isSameTopic() {
        return CompletableFuture.supplyAsync(() -> topics.stream().allMatch(this::check), thread);
    }

    @Override
    public void close() {
        closed.request();
        thread.shutdownNow();
    }

    /** A broker that gives no id, as some do midway through an upgrade, says nothing against the one that is known. */
    private static boolean isUnchanged(Topic topic, Topic now) {
        return now.partitionCount() == topic.partitionCount()
                && (!now.hasId() || now.id().equals(topic.id()));
    }

    private boolean check(Topic topic) {
        while (!closed.isRequested()) {
            try {
                Optional<Topic> now = lookUp.apply(topic.name());
                backoff.ended();
                if (now.filter(found -> isUnchanged(topic, found)).isEmpty()) {
                    changed = true;
                }
                return now.isPresent() && now.get().matches(topic.id());
            } catch (CubeforestException e) {
                if (e.kind() != Kind.UNAVAILABLE) {
                    changed = true; // The next session meets the same failure, and reports it.
                    return false;
                }
                closed.sleep(backoff.failed(e.getMessage()));
            }
        }
        return false;
    }
}
