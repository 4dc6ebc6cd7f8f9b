package io.cubeforest.cluster.router;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.Names;
import io.cubeforest.service.engine.Offset;
import io.cubeforest.service.engine.QueryContext;
import io.cubeforest.service.engine.SnapshotVersion;
import io.cubeforest.service.engine.View;
import io.cubeforest.service.engine.ViewProvider;
import io.cubeforest.service.status.StatusProvider;
import io.grpc.ManagedChannel;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Views of a whole cube, each made of one snapshot of every shard. Its offsets are exactly those snapshots'. */
public final class ClusterViewProvider implements ViewProvider {
    /** Long enough for a replica to draw level, or for a new copy to be heard of. */
    private static final long GRACE_NANOS = Duration.ofSeconds(1).toNanos();

    private final String topic;
    private final Set<Runnable> listeners = ConcurrentHashMap.newKeySet();
    private final Watermarks watermarks = new Watermarks();
    private final NodeClients peers;

    /** The supplier must not block. {@code dialer} opens a channel to an address, which these views close. */
    public ClusterViewProvider(
            String topic, String group, Supplier<ClusterMembers> roster, Function<String, ManagedChannel> dialer) {
        this.topic = topic;
        this.peers = new NodeClients(topic, group, roster, dialer, () -> listeners.forEach(Runnable::run));
    }

    @Override
    public boolean isLocal() {
        return false;
    }

    @Override
    public boolean covers(List<Offset> offsets) {
        requireTopic(offsets);
        return peers.choose(watermarks::admit, offsets) instanceof ReplicaSelection.Whole;
    }

    @Override
    public View covering(List<Offset> offsets, QueryContext ticket) {
        requireTopic(offsets);
        Map<String, String> failures = new TreeMap<>();
        while (true) {
            ScatterGather scatter = new ScatterGather(awaitWhole(offsets, ticket, failures), ticket);
            try {
                Map<RemoteReplica, String> failed = scatter.open();
                List<RemoteReplica> opened =
                        scatter.lines().stream().map(ScatterGather.Line::copy).toList();
                opened.stream()
                        .filter(copy ->
                                !copy.isSound() || copy.firstUnreached(offsets).isPresent())
                        .forEach(copy -> failed.put(copy, "has changed"));
                if (failed.isEmpty()) {
                    opened.forEach(watermarks::raiseTo);
                    return new View(
                            new RoutedSource(scatter, ticket, Clock.systemUTC()),
                            version(topic, opened),
                            scatter::close);
                }
                failed.forEach((copy, reason) -> failures.put(copy.generationId(), copy.id() + " " + reason));
            } catch (RuntimeException | Error e) {
                scatter.close();
                throw e;
            }
            scatter.close();
        }
    }

    @Override
    public Runnable onChange(Runnable listener) {
        listeners.add(listener);
        return () -> listeners.remove(listener);
    }

    @Override
    public StatusProvider monitor() {
        return new ClusterStatusProvider(topic, peers);
    }

    @Override
    public void close() {
        peers.close();
    }

    /**
     * The id is the sum of the offsets, so that it grows with them and is the same on every router. The time is that of
     * the newest commit, unless a previous generation holds the answer back.
     */
    static SnapshotVersion version(String topic, List<RemoteReplica> copies) {
        long newest = copies.stream()
                .mapToLong(copy -> copy.state().getCommittedAtMillis())
                .max()
                .orElse(0);
        OptionalLong heldBack = copies.stream()
                .filter(copy -> copy.offsetsBehind() > 0)
                .mapToLong(copy -> copy.state().getCommittedAtMillis())
                .min();
        return new SnapshotVersion(
                copies.stream().mapToLong(RemoteReplica::offsetsSum).sum(),
                Instant.ofEpochMilli(heldBack.orElse(newest)),
                copies.stream()
                        .flatMap(copy -> copy.state().getPositionsList().stream())
                        .map(at -> new Offset(topic, at.getPartition(), at.getNextOffset()))
                        .sorted(Comparator.comparingInt(Offset::partition))
                        .toList());
    }

    private List<RemoteReplica> awaitWhole(List<Offset> offsets, QueryContext ticket, Map<String, String> failures) {
        Predicate<RemoteReplica> usable =
                copy -> watermarks.admit(copy) && (failures.isEmpty() || !failures.containsKey(copy.generationId()));
        long missingSince = System.nanoTime();
        while (true) {
            ReplicaSelection choice = peers.choose(usable, offsets);
            if (choice instanceof ReplicaSelection.Whole whole) {
                return whole.copies();
            } else if (!(choice instanceof ReplicaSelection.Missing missing)) {
                missingSince = System.nanoTime();
            } else if (System.nanoTime() - missingSince >= GRACE_NANOS) {
                throw peers.unavailable(missing, failures.values());
            }
            long since = missingSince;
            Runnable unsubscribe = onChange(ticket::wake);
            try {
                ticket.await(
                        () -> !peers.choose(usable, offsets).equals(choice) || System.nanoTime() - since >= GRACE_NANOS,
                        () -> awaited(choice));
            } finally {
                unsubscribe.run();
            }
        }
    }

    private String awaited(ReplicaSelection choice) {
        if (choice instanceof ReplicaSelection.Behind behind) {
            return "partition %d of '%s' to reach offset %d; its shard is at %d"
                    .formatted(
                            behind.wanted().partition(), topic, behind.wanted().nextOffset(), behind.reached());
        }
        return "a copy of the shards " + ((ReplicaSelection.Missing) choice).shards();
    }

    private void requireTopic(List<Offset> offsets) {
        for (Offset offset : offsets) {
            if (!offset.topic().equals(topic)) {
                throw CubeforestException.invalid("this cluster does not read a topic named '%s'; %s"
                        .formatted(offset.topic(), Names.hint(offset.topic(), List.of(topic))));
            }
        }
    }
}
