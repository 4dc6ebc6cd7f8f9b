package io.cubeforest.cluster.router;

import io.cubeforest.cluster.metadata.ClusterState;
import io.cubeforest.cluster.metadata.TopicSet;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.Names;
import io.cubeforest.rollup.RollupSource;
import io.cubeforest.service.engine.DeferredView;
import io.cubeforest.service.engine.Offset;
import io.cubeforest.service.engine.QueryContext;
import io.cubeforest.service.engine.SnapshotVersion;
import io.cubeforest.service.engine.View;
import io.cubeforest.service.engine.ViewProvider;
import io.cubeforest.service.status.StatusProvider;
import io.cubeforest.service.tuning.TuningProvider;
import io.grpc.ManagedChannel;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Views of a whole cube, each made of one snapshot of every shard. Its offsets are exactly those snapshots'. */
public final class ClusterViewProvider extends ViewProvider {
    /** Long enough for a replica to catch up, or for a new replica to be heard of. */
    private static final long GRACE_NANOS = Duration.ofSeconds(1).toNanos();

    private final String topic;
    private final List<String> names;
    private final String group;
    private final Watermarks watermarks = new Watermarks();
    private final NodeClients nodes;

    /** The supplier must not block. The channels that {@code channelFactory} opens are closed with these views. */
    public ClusterViewProvider(
            String topic,
            String group,
            Supplier<ClusterState> cluster,
            Function<String, ManagedChannel> channelFactory) {
        this.topic = topic;
        this.names = TopicSet.named(topic).names();
        this.group = group;
        this.nodes = new NodeClients(topic, group, cluster, channelFactory, this::notifyListeners);
    }

    @Override
    public boolean isLocal() {
        return false;
    }

    @Override
    public boolean covers(List<Offset> offsets) {
        requireTopic(offsets);
        return nodes.select(watermarks::admit, offsets) instanceof ReplicaSelection.Complete;
    }

    @Override
    public View covering(List<Offset> offsets, QueryContext context) {
        requireTopic(offsets);
        Map<String, String> failures = new TreeMap<>();
        while (true) {
            ScatterGather scatter = scatter(awaitComplete(offsets, context, failures), offsets, context);
            try {
                Map<RemoteReplica, String> failed = scatter.tryOpen();
                if (failed.isEmpty()) {
                    return new View(
                            new RoutedSource(scatter, context), version(topic, scatter.replicas()), scatter::close);
                }
                failed.forEach((replica, reason) -> failures.put(replica.generationId(), replica.id() + " " + reason));
            } catch (RuntimeException | Error e) {
                scatter.close();
                throw e;
            }
            scatter.close();
        }
    }

    @Override
    public @Nullable DeferredView deferred(List<Offset> offsets, QueryContext context) {
        requireTopic(offsets);
        if (!(nodes.select(watermarks::admit, offsets) instanceof ReplicaSelection.Complete complete)) {
            return null;
        }
        ScatterGather scatter = scatter(complete.replicas(), offsets, context);
        return new Deferred(topic, scatter, new RoutedSource(scatter, context));
    }

    private record Deferred(String topic, ScatterGather scatter, RollupSource source) implements DeferredView {
        @Override
        public SnapshotVersion version() {
            scatter.open();
            return ClusterViewProvider.version(topic, scatter.replicas());
        }

        @Override
        public void close() {
            scatter.close();
        }
    }

    private ScatterGather scatter(List<RemoteReplica> replicas, List<Offset> offsets, QueryContext context) {
        return new ScatterGather(replicas, offsets, watermarks, context);
    }

    @Override
    public StatusProvider statusProvider() {
        return new ClusterStatusProvider(topic, group, nodes);
    }

    @Override
    public TuningProvider tuningProvider() {
        return new ClusterTuningProvider(group, nodes);
    }

    NodeClients nodes() {
        return nodes;
    }

    @Override
    public void close() {
        nodes.close();
    }

    /**
     * The id is the sum of the offsets, so that it grows with them and is the same on every router. The time is that of
     * the newest commit, unless a previous generation holds the answer back.
     */
    static SnapshotVersion version(String topic, List<RemoteReplica> replicas) {
        long newest = replicas.stream()
                .mapToLong(replica -> replica.state().getCommittedAtMillis())
                .max()
                .orElse(0);
        OptionalLong heldBack = replicas.stream()
                .filter(replica -> replica.offsetsBehind() > 0)
                .mapToLong(replica -> replica.state().getCommittedAtMillis())
                .min();
        return new SnapshotVersion(
                replicas.stream().mapToLong(RemoteReplica::offsetsSum).sum(),
                Instant.ofEpochMilli(heldBack.orElse(newest)),
                replicas.stream()
                        .flatMap(replica -> replica.state().getPositionsList().stream())
                        .map(at -> new Offset(
                                at.getTopic().isEmpty() ? topic : at.getTopic(), at.getPartition(), at.getNextOffset()))
                        .sorted(Comparator.comparing(Offset::topic).thenComparingInt(Offset::partition))
                        .toList());
    }

    private List<RemoteReplica> awaitComplete(
            List<Offset> offsets, QueryContext context, Map<String, String> failures) {
        Predicate<RemoteReplica> usable = replica ->
                watermarks.admit(replica) && (failures.isEmpty() || !failures.containsKey(replica.generationId()));
        long missingSince = System.nanoTime();
        while (true) {
            ReplicaSelection selection = nodes.select(usable, offsets);
            if (selection instanceof ReplicaSelection.Complete complete) {
                return complete.replicas();
            } else if (!(selection instanceof ReplicaSelection.Missing missing)) {
                missingSince = System.nanoTime();
            } else if (System.nanoTime() - missingSince >= GRACE_NANOS) {
                throw nodes.unavailable(missing, failures.values());
            }
            long since = missingSince;
            awaitChange(
                    context,
                    () -> !nodes.select(usable, offsets).equals(selection) || System.nanoTime() - since >= GRACE_NANOS,
                    () -> awaited(selection));
        }
    }

    private String awaited(ReplicaSelection selection) {
        if (selection instanceof ReplicaSelection.Behind behind) {
            return "partition %d of '%s' to reach offset %d; its shard is at %d"
                    .formatted(
                            behind.wanted().partition(),
                            behind.wanted().topic(),
                            behind.wanted().nextOffset(),
                            behind.reached());
        }
        return "a copy of the shards " + ((ReplicaSelection.Missing) selection).shards();
    }

    private void requireTopic(List<Offset> offsets) {
        for (Offset offset : offsets) {
            if (!names.contains(offset.topic())) {
                throw CubeforestException.invalid("this cluster does not read a topic named '%s'; %s"
                        .formatted(offset.topic(), Names.hint(offset.topic(), names)));
            }
        }
    }
}
