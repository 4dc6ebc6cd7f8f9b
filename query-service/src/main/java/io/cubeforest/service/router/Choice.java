package io.cubeforest.service.router;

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

/** One copy of every shard, all of one shard count and one meaning; or else why there is no such set. */
sealed interface Choice {
    /** The copies are in the order of their shards. */
    record Whole(List<RemoteCopy> copies) implements Choice {}

    /** Every shard has a copy, but one has yet to reach an offset that was asked for. */
    record Behind(Offset wanted, long reached) implements Choice {}

    /**
     * These shards have no copy that can be used.
     *
     * @param otherCube those among them that have a copy of another cube
     * @param others a copy of each of the other shards
     */
    record Missing(List<Integer> shards, List<Integer> otherCube, List<RemoteCopy> others) implements Choice {}

    /** What the router's own group was set up with. */
    record Home(String group, int shards, Meanings.Known cube) {}

    /** Copies that can be added up. */
    record Layout(int shards, int meaning) {}

    /** Chooses among copies. Another group's stand in only where they answer as the home group's own would. */
    static Choice among(List<RemoteCopy> all, Home home, List<Offset> offsets) {
        Set<Layout> layouts = new LinkedHashSet<>(
                List.of(new Layout(home.shards(), home.cube().meaning())));
        List<RemoteCopy> copies = new ArrayList<>();
        for (RemoteCopy copy : all) {
            boolean own = copy.group().equals(home.group());
            if (copy.isSound()
                    && (own
                            || copy.cube()
                                    .cube()
                                    .retentionDays()
                                    .equals(home.cube().cube().retentionDays()))) {
                copies.add(copy);
                if (own || copy.cube().meaning() == home.cube().meaning()) {
                    layouts.add(layoutOf(copy));
                }
            }
        }
        Choice best = null;
        for (Layout layout : layouts) {
            Choice choice = within(layout, copies, home, offsets);
            if (choice instanceof Whole) {
                return choice;
            }
            best = best == null || (best instanceof Missing && choice instanceof Behind) ? choice : best;
        }
        return Objects.requireNonNull(best);
    }

    private static Choice within(Layout layout, List<RemoteCopy> copies, Home home, List<Offset> offsets) {
        Comparator<RemoteCopy> better = Comparator.comparing(
                        (RemoteCopy copy) -> copy.firstUnreached(offsets).isEmpty())
                .thenComparing(copy -> copy.peer().trusts(copy.state().getName()))
                .thenComparing(copy -> !copy.peer().isQuiet())
                // Within a group, the copy without an accepted gap is the one that was left behind.
                .thenComparing((one, other) -> one.group().equals(other.group())
                        ? 0
                        : other.state().getGapsCount() - one.state().getGapsCount())
                .thenComparing(RemoteCopy::offsetsSum)
                .thenComparing(copy -> copy.group().equals(home.group()));
        Map<Integer, RemoteCopy> chosen = new TreeMap<>();
        Set<Integer> otherCube = new TreeSet<>();
        for (RemoteCopy copy : copies) {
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
        for (RemoteCopy copy : chosen.values()) {
            Optional<Offset> wanted = copy.firstUnreached(offsets);
            if (wanted.isPresent()) {
                return new Behind(wanted.get(), copy.reached(wanted.get().partition()));
            }
        }
        return new Whole(List.copyOf(chosen.values()));
    }

    private static Layout layoutOf(RemoteCopy copy) {
        return new Layout(copy.state().getShards(), copy.cube().meaning());
    }
}
