package io.cubeforest.cluster.shard;

import io.cubeforest.cluster.metadata.NodeReport.State;
import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.ingest.consumer.IngestListener;
import io.cubeforest.ingest.consumer.IngestListener.Commit;
import io.cubeforest.ingest.consumer.IngestSettings;
import io.cubeforest.ingest.consumer.ReadRange;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.ingest.live.LiveIngest;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.store.Heartbeat;
import io.cubeforest.store.StoreStatus;
import io.cubeforest.store.StoreWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs one shard on a thread of its own: gets a replica, catches it up, offers it to the routers and reads on. What stops
 * it is reported and tried again, since ending the node would only pass the trouble to the next.
 */
final class ShardWorker {
    private static final Logger LOG = LoggerFactory.getLogger(ShardWorker.class);
    private static final Duration POLL = Duration.ofMillis(500);
    private static final Duration RETRY_MAX = Duration.ofSeconds(30);

    private final NodeContext node;
    private final Shard shard;
    private final ErasureSync erasures;
    private final Thread thread;
    private final CountDownLatch stopped = new CountDownLatch(1);
    private volatile State state = State.FETCHING;
    private volatile @Nullable RuntimeException failure;
    private volatile @Nullable LiveIngest ingest;
    private volatile @Nullable Path store;
    private final Set<Path> damaged = new HashSet<>();
    private boolean acceptsGaps;

    ShardWorker(NodeContext node, Shard shard, ErasureSync erasures, boolean acceptsGaps) {
        this.erasures = erasures;
        this.node = node;
        this.shard = shard;
        this.acceptsGaps = acceptsGaps;
        this.thread = new Thread(this::runWithRetries, shard.label());
        thread.start();
    }

    /** Returns what it is doing. It stays stuck while it tries again, so that the reason stays in view. */
    State state() {
        return failure == null ? state : State.STUCK;
    }

    Optional<RuntimeException> failure() {
        return Optional.ofNullable(failure);
    }

    List<Heartbeat> heartbeats() {
        return Stream.ofNullable(store)
                .flatMap(directory -> StoreStatus.heartbeats(directory).stream())
                .filter(beat -> beat.isAlive(Instant.now()))
                .toList();
    }

    void stop() {
        stopped.countDown();
        LiveIngest running = ingest;
        if (running != null) {
            running.stop();
        }
    }

    /** Tells whether it was told to stop, and has. */
    boolean hasStopped() {
        return !isWanted() && !thread.isAlive();
    }

    void awaitEnd() throws InterruptedException {
        thread.join();
    }

    private boolean isWanted() {
        return stopped.getCount() > 0;
    }

    private void runWithRetries() {
        for (Duration pause = Duration.ofSeconds(1); isWanted(); ) {
            try {
                runOnce();
                return;
            } catch (RuntimeException | Error e) {
                RuntimeException known =
                        e instanceof CubeforestException clear ? clear : new IllegalStateException(e.toString(), e);
                if (isWanted()
                        && failure()
                                .filter(last -> Objects.equals(last.getMessage(), known.getMessage()))
                                .isEmpty()) {
                    LOG.error(
                            "{} is stuck: {}", shard, known.getMessage(), e instanceof CubeforestException ? null : e);
                }
                failure = known;
                sleep(pause);
                pause = Collections.min(List.of(pause.multipliedBy(2), RETRY_MAX));
            }
        }
    }

    private void runOnce() {
        List<String> names = node.topicSet().names();
        Optional<GroupTopics> topics = node.settings().untilCaughtUp()
                ? Optional.of(GroupTopics.require(node.topics(), node.topicSet()))
                : awaitTopics(found -> true);
        if (topics.isEmpty()) {
            return;
        }
        state = State.FETCHING;
        erasures.announceAll(); // A copy that is about to be replaced may be the only one that knows.
        Path replica = new ShardRecovery(node, shard, topics.get(), this::isWanted).obtain(acceptsGaps, damaged);
        state = State.CATCHING_UP;
        adoptErasures(replica);
        if (!topics.get().partitions(shard).isEmpty()
                && !read(replica, topics.get(), shard.range(names).untilCaughtUp())) {
            return;
        }
        acceptsGaps = false;
        adoptErasures(replica);
        Path published = publish(replica);
        state = State.READING;
        failure = null;
        LOG.info("{} has caught up", shard);
        if (!node.settings().untilCaughtUp()) {
            awaitTopics(found -> !found.partitions(shard).isEmpty())
                    .ifPresent(found -> read(published, found, shard.range(names)));
        }
    }

    /** Returns whether a bounded range was read to its end. */
    private boolean read(Path replica, GroupTopics topics, ReadRange range) {
        ReplicaSummary contents = ReplicaSummary.of(replica);
        // Start each partition at offset 0: a store that is new to a topic would not notice that its first records are
        // gone.
        List<Position> firsts = topics.all().stream()
                .filter(topic -> contents.progress().positions().stream()
                        .noneMatch(at -> at.topic().equals(topic.name())))
                .flatMap(topic -> range.partitionsOf(topic).stream()
                        .map(partition -> new Position(topic.name(), topic.id(), partition.partition(), 0, -1)))
                .toList();
        if (!firsts.isEmpty()) {
            try (StoreWriter writer = StoreWriter.open(replica)) {
                writer.commit(writer.progress().withPositions(firsts));
            }
        }
        IngestSettings given = node.settings().ingest();
        IngestListener listener = new IngestListener() {
            @Override
            public void opening(Cube cube, List<Topic> found) {
                GroupConfigs.requireStablePartitions(node.metadataLog(), shard.of(), cube, found);
            }

            @Override
            public void committed(Commit commit) {
                failure = null;
                node.listener().committed(commit);
            }

            @Override
            public void tuned(boolean succeeded) {
                node.listener().tuned(succeeded);
            }
        };
        LiveIngest started = new LiveIngest(
                node.clients(),
                range,
                replica,
                node.cubeFor(contents.cube()),
                node.settings().decoder(),
                new IngestSettings(
                        node.sharding().lagGroup(), given.batching(), given.errorPolicy(), acceptsGaps, true),
                listener);
        store = replica;
        ingest = started;
        try {
            return isWanted() && started.run();
        } catch (CubeforestException e) {
            throw noteDamage(replica, e);
        }
    }

    private void adoptErasures(Path replica) {
        try {
            erasures.adopt(replica, shard);
        } catch (CubeforestException e) {
            throw noteDamage(replica, e);
        }
    }

    private CubeforestException noteDamage(Path replica, CubeforestException failure) {
        if (failure.kind() == Kind.UNREADABLE && Replica.at(replica).isPresent()) {
            damaged.add(replica);
        } else if (failure.kind() == Kind.UNREADABLE) {
            node.directory().discard(replica);
        }
        return failure;
    }

    /** Gives a store that has caught up a replica's name. Only then does it replace any other of the shard's here. */
    private Path publish(Path caughtUp) {
        NodeDirectory directory = node.directory();
        Path published = caughtUp;
        if (caughtUp.equals(directory.catchingUp(shard))) {
            published = Replica.fresh(shard, directory.path()).directory();
            directory.move(caughtUp, published);
        }
        directory.discard(directory.catchingUp(shard));
        for (Replica other : directory.replicas()) {
            if (other.shard().equals(shard) && !other.directory().equals(published)) {
                retire(other, ReplicaSummary.of(published).progress());
            }
        }
        return published;
    }

    /** What cannot be shown to be in the new replica is left for the operator. */
    private void retire(Replica old, Progress newer) {
        String reason;
        try {
            Progress older = ReplicaSummary.of(old.directory()).progress();
            reason = older.gaps().containsAll(newer.gaps())
                    ? String.join(", ", newer.lacksOf(older))
                    : "the new one has a gap";
        } catch (CubeforestException e) {
            reason = String.valueOf(e.getMessage());
        }
        if (reason.isEmpty()) {
            node.directory().discard(old.directory());
        } else {
            Path aside = old.directory().resolveSibling(old.name() + ".set-aside");
            node.directory().move(old.directory(), aside);
            LOG.warn("{}: the old copy is now {}, to be deleted by hand: {}", shard, aside, reason);
        }
    }

    private Optional<GroupTopics> awaitTopics(Predicate<GroupTopics> fit) {
        String named = (node.topicSet().names().size() == 1 ? "" : "one of ")
                + Topic.describe(node.topicSet().names());
        for (; isWanted(); sleep(POLL)) {
            Optional<GroupTopics> topics = GroupTopics.find(node.topics(), node.topicSet());
            if (topics.isPresent() && fit.test(topics.get())) {
                return topics;
            } else if (topics.isEmpty()
                    && (state == State.READING
                            || store != null
                            || !node.config().topicId().isEmpty())) {
                throw new CubeforestException(Kind.CONFLICT, named + " has been deleted");
            } else if (topics.isEmpty() && state != State.NO_TOPIC) {
                state = State.NO_TOPIC;
                LOG.info("{}: waiting for {} to be created", shard, named);
            }
        }
        return Optional.empty();
    }

    private void sleep(Duration time) {
        try {
            stopped.await(time.toNanos(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            stopped.countDown();
        }
    }
}
