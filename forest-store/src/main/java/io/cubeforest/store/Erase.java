package io.cubeforest.store;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.batch.BatchColumns;
import io.cubeforest.internal.commit.Generations;
import io.cubeforest.internal.commit.ManifestSlot;
import io.cubeforest.internal.derive.Derivation;
import io.cubeforest.internal.disk.Disk;
import io.cubeforest.progress.Erasure;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.query.Condition;
import io.cubeforest.rollup.RollupSource;
import io.cubeforest.template.Template;
import java.io.IOException;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Function;

/**
 * Removes events for good. The store is {@linkplain Derive derived} again without them, so no dictionary keeps their
 * values, and every other generation is deleted. Its writer and readers go on. One that is interrupted has erased all
 * or nothing.
 */
public final class Erase {
    /** The most combinations of values in the record of one erasure. */
    public static final int RECORDED_MAX = 20_000;

    /** The manifest holds them, and is written at every commit. */
    static final int RECORDED_IN_STORE_MAX = 250_000;

    static final int UNRECORDED_MAX = 1_000_000;

    private static final String RECIPE = "an erasure";

    /**
     * What an erasure would remove.
     *
     * @param columns those that the condition names
     */
    public record Matches(long events, List<String> columns) {}

    /** Reads a store's topics into a writer, from its progress up to some positions. */
    public interface Rereader {
        void read(StoreWriter writer, List<Position> ends);
    }

    /** What differs between an erasure that is new and ones that another store has made. */
    private interface Work {
        void look(Snapshot live);

        BitSet matches(Batch rows);

        /** Records the erasures with the new generation, which is level with the paused live one. */
        void finish(StoreWriter writer, Snapshot live, long erased);
    }

    private Erase() {}

    /**
     * Tells whether a cube leaves out later events with erased values too. One that takes changes and keeps no events
     * must: it could not tell whether a delete is of an erased event, and would subtract what is gone.
     */
    public static boolean isPermanent(Cube cube) {
        return subtracts(cube) && !cube.keepsEvents();
    }

    static boolean subtracts(Cube cube) {
        return cube.takesChanges() && cube.source().key().isEmpty();
    }

    /** Finds what {@link #where} would erase from a snapshot's store, and refuses what it would refuse. */
    public static Matches preview(Snapshot snapshot, Condition condition) {
        requireDerivable(snapshot.template());
        ErasedTuples tuples = new ErasedTuples(snapshot, condition, snapshot.erasures());
        tuples.collect(snapshot);
        return new Matches(tuples.events(), tuples.columns());
    }

    /**
     * Returns the record of an erasure that no store has made yet, for each of the stores behind a source to {@link #adopt}.
     *
     * @param positions how far those stores had read
     * @param earlier the erasures that they have made
     */
    public static Erasure describe(
            RollupSource source, Condition condition, List<Position> positions, List<Erasure> earlier) {
        if (!source.cube().keepsEvents()) {
            requireDerivable(Template.of(source.cube()));
        }
        ErasedTuples tuples = new ErasedTuples(source, condition, earlier);
        tuples.collect(source, positions, earlier);
        return tuples.record(positions);
    }

    /** Erases the events that match, including those that are committed meanwhile. */
    public static Erasure where(Path directory, Condition condition, Derive.Listener listener) {
        return where(StoreReader.existing(directory), condition, listener, GenerationWriter.MERGE_THREADS);
    }

    static Erasure where(Disk disk, Condition condition, Derive.Listener listener, Executor merges) {
        List<Erasure> all = run(disk, listener, merges, first -> {
            ErasedTuples tuples = new ErasedTuples(first, condition, first.erasures());
            tuples.collect(first);
            return new Work() {
                @Override
                public void look(Snapshot live) {
                    tuples.collect(live);
                }

                @Override
                public BitSet matches(Batch rows) {
                    return tuples.matches(rows);
                }

                @Override
                public void finish(StoreWriter writer, Snapshot live, long erased) {
                    if (erased != tuples.events()) {
                        throw new IllegalStateException(
                                tuples.events() + " events match, but " + erased + " would be erased");
                    }
                    writer.generation()
                            .record(List.of(tuples.record(live.progress().positions())));
                }
            };
        });
        return all.get(all.size() - 1);
    }

    /**
     * Makes the erasures of another store of the same topics, so that this one holds what a replay with them would.
     * Where it has read further than the other had, the matching events from there on are read again.
     */
    public static void adopt(Path directory, List<Erasure> erasures, Rereader rereader, Derive.Listener listener) {
        run(StoreReader.existing(directory), listener, GenerationWriter.MERGE_THREADS, first -> {
            ErasureFilter filter = new ErasureFilter(first.cube(), erasures);
            filter.refuseUnrecognizable(erasure -> first.segments() > 0);
            return new Work() {
                @Override
                public void look(Snapshot live) {}

                @Override
                public BitSet matches(Batch rows) {
                    return filter.matches(rows);
                }

                @Override
                public void finish(StoreWriter writer, Snapshot live, long erased) {
                    writer.generation().record(erasures);
                    List<Position> ends = live.progress().positions();
                    List<Position> starts =
                            ends.stream().map(end -> rewind(end, erasures)).toList();
                    // Without a key, a later delete may be what has taken a later event away.
                    if (!isPermanent(live.cube()) && !starts.equals(ends) && (erased > 0 || subtracts(live.cube()))) {
                        if (live.cube().source().key().isEmpty()) {
                            writer.generation().keepOnly(filter); // With a key, reading a version twice does no harm.
                        }
                        writer.commit(Progress.NONE.withPositions(starts));
                        rereader.read(writer, ends);
                        writer.generation().inherit(live.version().manifest().retention());
                    }
                }
            };
        });
    }

    private static Position rewind(Position at, List<Erasure> erasures) {
        long end = erasures.stream()
                .mapToLong(erasure -> erasure.end(at.topic(), at.topicId(), at.partition()))
                .reduce(at.nextOffset(), Math::min);
        return end == at.nextOffset() ? at : new Position(at.topic(), at.topicId(), at.partition(), end, -1);
    }

    private static List<Erasure> run(
            Disk disk, Derive.Listener listener, Executor merges, Function<Snapshot, Work> plan) {
        try {
            Work work;
            Cube cube;
            try (Snapshot first = Derive.live(disk)) {
                requireDerivable(first.template());
                work = plan.apply(first); // Refused before an unfinished rebuild is dropped.
                cube = first.version().manifest().cube();
            }
            try (Rebuild rebuild = Rebuild.startAgain(disk, cube, RECIPE, merges)) {
                try {
                    new Derive(disk, rebuild, cube, listener, new Erasing(work)).catchUp();
                } catch (IOException | RuntimeException e) {
                    Derive.discard(rebuild, e);
                    throw e;
                }
                // Before the switch, so that no crash leaves a way back to the erased events.
                disk.delete(ManifestSlot.PREVIOUS.file());
                Heartbeat.deleteIfFailed(disk);
                rebuild.switchOver(false, false);
                disk.syncDirectory();
                return Generations.live(disk).erasures();
            }
        } catch (IOException e) {
            throw Rebuild.failed(disk, e);
        }
    }

    private static void requireDerivable(Template template) {
        try {
            Derivation.of(template, template.cube());
        } catch (CubeforestException e) {
            throw new CubeforestException(
                    e.kind(),
                    "nothing can be erased from this store, as no path of its forest has all the levels together; rebuild it with such a path, or with 'keep_events: true'",
                    e);
        }
    }

    private static final class Erasing implements Derive.Editor {
        private final Work work;
        private boolean leavesTombstones;
        private long erased;

        Erasing(Work work) {
            this.work = work;
        }

        @Override
        public void look(Snapshot live) {
            work.look(live);
            // An older version may be among the dead letters, and must not take the erased one's place.
            leavesTombstones =
                    !live.cube().source().key().isEmpty() && live.progress().rejected() > 0;
        }

        @Override
        public void edit(Batch batch) {
            BatchColumns rows = batch.rows();
            work.matches(batch).stream().forEach(row -> {
                rows.requested().erased().set(row);
                erased += rows.cells().count(row);
                if (leavesTombstones && rows.cells().count(row) > 0) {
                    rows.resolved().addTombstoneFor(row);
                }
            });
        }

        @Override
        public void finish(StoreWriter writer, Snapshot live) {
            work.finish(writer, live, erased);
        }
    }
}
