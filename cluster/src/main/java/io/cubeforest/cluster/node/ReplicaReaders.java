package io.cubeforest.cluster.node;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.schemas.node.v1.CopyState;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a reader on each copy, as copies come and go. One thread refreshes it, and any may read. */
final class ReplicaReaders implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ReplicaReaders.class);

    private static final String PREVIOUS = "/previous";

    /** A snapshot of a copy. The taker closes this once, and not the snapshot, which may be shared. */
    record Held(Snapshot snapshot, CopyState state, String cubeFile, Runnable release) implements AutoCloseable {
        @Override
        public void close() {
            release.run();
        }
    }

    private static final class Open {
        private final LocalReplicas.Copy copy;
        private final StoreReader reader;
        private final PreviousGeneration previous;
        private volatile @Nullable CubeDigest cube;

        Open(LocalReplicas.Copy copy) {
            this.copy = copy;
            this.reader = StoreReader.open(copy.directory());
            this.previous = new PreviousGeneration(copy.directory());
        }
    }

    private final Supplier<LocalReplicas> shelf;
    private final Runnable changed;
    private final Map<String, Open> open = new ConcurrentHashMap<>();
    private Set<String> reported = Set.of();
    private volatile String group = "";
    private boolean closed;

    ReplicaReaders(Supplier<LocalReplicas> shelf, Runnable changed) {
        this.shelf = shelf;
        this.changed = changed;
    }

    synchronized void refresh() {
        Set<String> problems = new HashSet<>();
        LocalReplicas now = LocalReplicas.EMPTY;
        try {
            now = closed ? now : shelf.get();
        } catch (CubeforestException e) {
            problems.add(String.valueOf(e.getMessage()));
        }
        group = now.group();
        for (Open old : List.copyOf(open.values())) {
            if (!now.copies().contains(old.copy)) {
                open.remove(old.copy.name());
                old.reader.close();
                old.previous.close();
                changed.run();
            }
        }
        for (LocalReplicas.Copy copy : now.copies()) {
            try {
                if (!open.containsKey(copy.name())) {
                    Open added = new Open(copy);
                    added.reader.onChange(changed);
                    open.put(copy.name(), added);
                    changed.run();
                }
            } catch (CubeforestException e) {
                problems.add(String.valueOf(e.getMessage()));
            }
        }
        problems.stream()
                .filter(problem -> !reported.contains(problem))
                .forEach(problem -> LOG.warn("cannot serve a copy: {}", problem));
        reported = problems;
    }

    String group() {
        return group;
    }

    Set<String> names() {
        return open.keySet();
    }

    Held take(String name) {
        if (name.endsWith(PREVIOUS)) {
            return takePrevious(name.substring(0, name.length() - PREVIOUS.length()))
                    .orElseThrow(() -> gone(name));
        }
        Open found = open.get(name);
        if (found == null) {
            throw gone(name);
        }
        Snapshot snapshot;
        try {
            snapshot = found.reader.snapshot();
        } catch (IllegalStateException closedMeanwhile) {
            throw gone(name);
        }
        CubeDigest cube = found.cube;
        if (cube == null || cube.cube() != snapshot.cube()) {
            cube = CubeDigest.of(snapshot.cube());
            found.cube = cube;
        }
        return new Held(snapshot, state(name, found.copy, snapshot, cube.digest()), cube.file(), snapshot::close);
    }

    /** Returns the generation that a copy's last rebuild replaced, under a name that {@link #take} knows. */
    Optional<Held> takePreviousOf(CopyState live) {
        Open found = open.get(live.getName());
        if (found != null) {
            found.previous.refresh(live.getCubeDigest());
        }
        return takePrevious(live.getName());
    }

    private Optional<Held> takePrevious(String name) {
        return Optional.ofNullable(open.get(name))
                .flatMap(found -> found.previous
                        .take()
                        .map(shared -> new Held(
                                shared.snapshot,
                                state(name + PREVIOUS, found.copy, shared.snapshot, shared.cube.digest()),
                                shared.cube.file(),
                                shared::release)));
    }

    @Override
    public synchronized void close() {
        closed = true;
        refresh();
    }

    private static CubeforestException gone(String name) {
        return new CubeforestException(Kind.UNAVAILABLE, "the node no longer has " + name);
    }

    private static CopyState state(String name, LocalReplicas.Copy copy, Snapshot snapshot, String cubeDigest) {
        Progress progress = snapshot.progress();
        CopyState.Builder state = CopyState.newBuilder()
                .setName(name)
                .setShard(copy.shard())
                .setShards(copy.shards())
                .setSnapshot(snapshot.id())
                .setCommittedAtMillis(snapshot.committedAt().toEpochMilli())
                .setCubeDigest(cubeDigest)
                .setEvents(snapshot.events())
                .setBytes(snapshot.bytes())
                .setSegments(snapshot.segments())
                .setRejected(progress.rejected())
                .setTombstones(progress.tombstones());
        for (Position position : progress.positions()) {
            state.addPositionsBuilder()
                    .setPartition(position.partition())
                    .setTopicId(position.topicId())
                    .setNextOffset(position.nextOffset());
        }
        progress.gaps()
                .forEach(gap -> state.addGapsBuilder()
                        .setPartition(gap.partition())
                        .setStart(gap.start())
                        .setEndExclusive(gap.endExclusive())
                        .setReason(gap.reason()));
        progress.warnings().forEach(note -> state.putWarnings(note.field(), note.warning()));
        return state.build();
    }
}
