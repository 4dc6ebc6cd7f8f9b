package io.cubeforest.cluster.router;

import io.cubeforest.service.engine.Offset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One replica of every shard, all of one shard count and one schema; or else why there is no such set. */
sealed interface ReplicaSelection {
    /** The replicas are in the order of their shards. */
    record Complete(List<RemoteReplica> replicas) implements ReplicaSelection {}

    /** Every shard has a replica, but one has yet to reach an offset that was asked for. */
    record Behind(Offset wanted, long reached) implements ReplicaSelection {}

    /**
     * These shards have no replica that can be used.
     *
     * @param otherCube those among them that have a replica of another cube
     * @param others a replica of each of the other shards
     */
    record Missing(List<Integer> shards, List<Integer> otherCube, List<RemoteReplica> others)
            implements ReplicaSelection {}

    /** What the router's own group was set up with. */
    record OwnGroup(String group, int shards, SchemaCompatibility.Schema cube) {}

    /** Replicas that can be added up. */
    record Layout(int shards, int schemaId) {}

    /** Chooses among replicas. Another group's stand in only where they answer as the router's own would. */
    static ReplicaSelection among(List<RemoteReplica> all, OwnGroup ownGroup, List<Offset> offsets) {
        Set<Layout> layouts = new LinkedHashSet<>(
                List.of(new Layout(ownGroup.shards(), ownGroup.cube().schemaId())));
        List<RemoteReplica> live = new ArrayList<>();
        List<RemoteReplica> previous = new ArrayList<>();
        for (RemoteReplica replica : all) {
            boolean own = replica.group().equals(ownGroup.group());
            if (replica.isSound()
                    && (own
                            || (replica.isLive()
                                    && replica.cube()
                                            .cube()
                                            .retentionDays()
                                            .equals(ownGroup.cube().cube().retentionDays())))) {
                (replica.isLive() ? live : previous).add(replica);
                if (replica.isLive()
                        && (own || replica.cube().schemaId() == ownGroup.cube().schemaId())) {
                    layouts.add(layoutOf(replica));
                }
            }
        }
        ReplicaSelection best = null;
        for (Layout layout : layouts) {
            ReplicaSelection selection = within(layout, live, ownGroup, offsets);
            if (selection instanceof Complete) {
                return selection;
            }
            best = best == null || (best instanceof Missing && selection instanceof Behind) ? selection : best;
        }
        return best instanceof Missing
                ? duringRebuild(live, previous, ownGroup, offsets).orElse(best)
                : Objects.requireNonNull(best);
    }

    /**
     * While a rebuild has switched only some shards, those stand in with the generation that they had before. Some shard
     * must still be live on that cube, or a generation that was left long ago could answer for a shard that is merely away.
     */
    private static Optional<ReplicaSelection> duringRebuild(
            List<RemoteReplica> live, List<RemoteReplica> previous, OwnGroup ownGroup, List<Offset> offsets) {
        List<RemoteReplica> both =
                Stream.concat(live.stream(), previous.stream()).toList();
        return live.stream()
                .filter(replica -> replica.group().equals(ownGroup.group()))
                .map(ReplicaSelection::layoutOf)
                .distinct()
                .map(layout -> within(layout, both, ownGroup, offsets))
                .filter(selection -> !(selection instanceof Missing))
                // In a rollback both cubes can be had, but one of them only as it was before the rebuild.
                .min(Comparator.comparingLong(selection -> selection instanceof Complete complete
                        ? complete.replicas().stream()
                                .mapToLong(RemoteReplica::offsetsBehind)
                                .sum()
                        : Long.MAX_VALUE));
    }

    private static ReplicaSelection within(
            Layout layout, List<RemoteReplica> replicas, OwnGroup ownGroup, List<Offset> offsets) {
        Comparator<RemoteReplica> better = Comparator.comparing((RemoteReplica replica) ->
                        replica.firstUnreached(offsets).isEmpty())
                .thenComparing(
                        replica -> replica.node().isUndamaged(replica.state().getName()))
                .thenComparing(replica -> !replica.node().isQuiet())
                // Within a group, the replica without an accepted gap is the one that was left behind.
                .thenComparing((one, other) -> one.group().equals(other.group())
                        ? 0
                        : other.state().getGapsCount() - one.state().getGapsCount())
                .thenComparing(RemoteReplica::offsetsSum)
                .thenComparing(RemoteReplica::isLive)
                .thenComparing(replica -> replica.group().equals(ownGroup.group()));
        Map<Integer, RemoteReplica> chosen = new TreeMap<>();
        Set<Integer> otherCube = new TreeSet<>();
        for (RemoteReplica replica : replicas) {
            if (layoutOf(replica).equals(layout)) {
                chosen.merge(replica.shard(), replica, (one, other) -> better.compare(one, other) >= 0 ? one : other);
            } else if (replica.group().equals(ownGroup.group())) {
                otherCube.add(replica.shard());
            }
        }
        if (chosen.size() < layout.shards()) {
            otherCube.removeAll(chosen.keySet());
            return new Missing(
                    IntStream.range(0, layout.shards())
                            .filter(shard -> !chosen.containsKey(shard))
                            .boxed()
                            .toList(),
                    List.copyOf(otherCube),
                    List.copyOf(chosen.values()));
        }
        for (RemoteReplica replica : chosen.values()) {
            Optional<Offset> wanted = replica.firstUnreached(offsets);
            if (wanted.isPresent()) {
                return new Behind(wanted.get(), replica.reached(wanted.get()));
            }
        }
        return new Complete(List.copyOf(chosen.values()));
    }

    private static Layout layoutOf(RemoteReplica replica) {
        return new Layout(replica.state().getShards(), replica.cube().schemaId());
    }
}
