package io.cubeforest.ingest.consumer;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.ingest.kafka.TopicAdmin;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/**
 * Looks at the topic every second and on request, on a thread of its own. Records do not say which topic id they
 * are of, so only a look that comes after them shows that they are not from a new topic of the same name.
 */
public final class TopicMonitor implements AutoCloseable {
    private final TopicAdmin topics;
    private final Topic topic;
    private final Backoff outage;
    private final ScheduledExecutorService thread =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "topic-watch"));
    private volatile boolean changed;

    public TopicMonitor(TopicAdmin topics, Topic topic) {
        this(topics, topic, new Backoff("Kafka answers again"));
    }

    TopicMonitor(TopicAdmin topics, Topic topic, Backoff outage) {
        this.outage = outage;
        this.topics = topics;
        this.topic = topic;
        var unused = thread.scheduleWithFixedDelay(this::look, 1, 1, TimeUnit.SECONDS);
    }

    /** Returns whether the topic has been seen to be gone, new, or to have more partitions. */
    public boolean hasChanged() {
        return changed;
    }

    /** Finds out whether the topic is still the same one, waiting out an outage. */
    public CompletableFuture<Boolean> isSameTopic() {
        return CompletableFuture.supplyAsync(this::look, thread);
    }

    @Override
    public void close() {
        thread.shutdownNow();
    }

    /** A broker that gives no id, as some do midway through an upgrade, says nothing against the one that is known. */
    private boolean isUnchanged(Topic now) {
        return now.partitionCount() == topic.partitionCount()
                && (!now.hasId() || now.id().equals(topic.id()));
    }

    private boolean look() {
        try {
            while (true) {
                try {
                    Optional<Topic> now = topics.find(topic.name());
                    outage.ended();
                    if (now.filter(this::isUnchanged).isEmpty()) {
                        changed = true;
                    }
                    return now.isPresent() && now.get().matches(topic.id());
                } catch (CubeforestException e) {
                    if (e.kind() != Kind.UNAVAILABLE) {
                        changed = true; // The next session meets the same failure, and reports it.
                        return false;
                    }
                    Thread.sleep(outage.failed(e.getMessage()).toMillis());
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }
}
