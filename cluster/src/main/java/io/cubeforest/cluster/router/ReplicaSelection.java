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

/** One copy of every shard, all of one shard count and one meaning; or else why there is no such set. */
sealed interface ReplicaSelection {
    /** The copies are in the order of their shards. */
    record Whole(List<RemoteReplica> copies) implements ReplicaSelection {}

    /** Every shard has a copy, but one has yet to reach an offset that was asked for. */
    record Behind(Offset wanted, long reached) implements ReplicaSelection {}

    /**
     * These shards have no copy that can be used.
     *
     * @param otherCube those among them that have a copy of another cube
     * @param others a copy of each of the other shards
     */
    record Missing(List<Integer> shards, List<Integer> otherCube, List<RemoteReplica> others)
            implements ReplicaSelection {}

    /** What the router's own group was set up with. */
    record Home(String group, int shards, SchemaCompatibility.Known cube) {}

    /** Copies that can be added up. */
    record Layout(int shards, int meaning) {}

    /** Chooses among copies. Another group's stand in only where they answer as the home group's own would. */
    static ReplicaSelection among(List<RemoteReplica> all, Home home, List<Offset> offsets) {
        Set<Layout> layouts = new LinkedHashSet<>(
                List.of(new Layout(home.shards(), home.cube().meaning())));
        List<RemoteReplica> live = new ArrayList<>();
        List<RemoteReplica> previous = new ArrayList<>();
        for (RemoteReplica copy : all) {
            boolean own = copy.group().equals(home.group());
            if (copy.isSound()
                    && (own
                            || (copy.isLive()
                                    && copy.cube()
                                            .cube()
                                            .retentionDays()
                                            .equals(home.cube().cube().retentionDays())))) {
                (copy.isLive() ? live : previous).add(copy);
                if (copy.isLive()
                        && (own || copy.cube().meaning() == home.cube().meaning())) {
                    layouts.add(layoutOf(copy));
                }
            }
        }
        ReplicaSelection best = null;
        for (Layout layout : layouts) {
            ReplicaSelection choice = within(layout, live, home, offsets);
            if (choice instanceof Whole) {
                return choice;
            }
            best = best == null || (best instanceof Missing && choice instanceof Behind) ? choice : best;
        }
        return best instanceof Missing
                ? duringRebuild(live, previous, home, offsets).orElse(best)
                : Objects.requireNonNull(best);
    }

    /**
     * While a rebuild has switched only some shards, those stand in with the generation that they had before. Some shard
     * must still be live on that cube, or a generation that was left long ago could answer for a shard that is merely away.
     */
    private static Optional<ReplicaSelection> duringRebuild(
            List<RemoteReplica> live, List<RemoteReplica> previous, Home home, List<Offset> offsets) {
        List<RemoteReplica> both =
                Stream.concat(live.stream(), previous.stream()).toList();
        return live.stream()
                .filter(copy -> copy.group().equals(home.group()))
                .map(ReplicaSelection::layoutOf)
                .distinct()
                .map(layout -> within(layout, both, home, offsets))
                .filter(choice -> !(choice instanceof Missing))
                // In a rollback both cubes can be had, but one of them only as it was before the rebuild.
                .min(Comparator.comparingLong(choice -> choice instanceof Whole whole
                        ? whole.copies().stream()
                                .mapToLong(RemoteReplica::offsetsBehind)
                                .sum()
                        : Long.MAX_VALUE));
    }

    private static ReplicaSelection within(Layout layout, List<RemoteReplica> copies, Home home, List<Offset> offsets) {
        Comparator<RemoteReplica> better = Comparator.comparing(
                        (RemoteReplica copy) -> copy.firstUnreached(offsets).isEmpty())
                .thenComparing(copy -> copy.peer().trusts(copy.state().getName()))
                .thenComparing(copy -> !copy.peer().isQuiet())
                // Within a group, the copy without an accepted gap is the one that was left behind.
                .thenComparing((one, other) -> one.group().equals(other.group())
                        ? 0
                        : other.state().getGapsCount() - one.state().getGapsCount())
                .thenComparing(RemoteReplica::offsetsSum)
                .thenComparing(RemoteReplica::isLive)
                .thenComparing(copy -> copy.group().equals(home.group()));
        Map<Integer, RemoteReplica> chosen = new TreeMap<>();
        Set<Integer> otherCube = new TreeSet<>();
        for (RemoteReplica copy : copies) {
            if (layoutOf(copy).equals(layout)) {
                chosen.merge(copy.shard(), copy, (one, other) -> better.compare(one, other) >= 0 ? one : other);
            } else if (copy.group().equals(home.group())) {
                otherCube.add(copy.shard());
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
        for (RemoteReplica copy : chosen.values()) {
            Optional<Offset> wanted = copy.firstUnreached(offsets);
            if (wanted.isPresent()) {
                return new Behind(wanted.get(), copy.reached(wanted.get().partition()));
            }
        }
        return new Whole(List.copyOf(chosen.values()));
    }

    private static Layout layoutOf(RemoteReplica copy) {
        return new Layout(copy.state().getShards(), copy.cube().meaning());
    }
}
