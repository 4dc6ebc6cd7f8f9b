package io.cubeforest.cluster.node;

import io.cubeforest.cluster.shard.Replica;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.progress.Erasure;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.schemas.node.v1.CopyState;
import io.cubeforest.service.tuning.StoreTuner;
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

/** Keeps a reader on each replica, as replicas come and go. One thread refreshes it, and any may read. */
final class ReplicaReaders implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ReplicaReaders.class);

    private static final String PREVIOUS = "/previous";

    /** A replica is described at each commit, so this bounds what that costs. */
    private static final int ERASURES_MAX = 100;

    /** A snapshot of a replica. The taker closes this once, and not the snapshot, which may be shared. */
    record Lease(Snapshot snapshot, CopyState state, String cubeFile, Runnable release) implements AutoCloseable {
        /** Adds to the state what only the status shows, which takes longer to add up than a point query does. */
        CopyState fullState() {
            return withTotals(state, snapshot);
        }

        @Override
        public void close() {
            release.run();
        }
    }

    private static final class Open {
        private final Replica replica;
        private final StoreReader reader;
        private final PreviousGeneration previous;
        private volatile @Nullable CubeDigest cube;

        Open(Replica replica) {
            this.replica = replica;
            this.reader = StoreReader.open(replica.directory());
            reader.recordWorkload();
            this.previous = new PreviousGeneration(replica.directory());
        }
    }

    private final Supplier<List<Replica>> listing;
    private final Runnable changed;
    private final Map<String, Open> open = new ConcurrentHashMap<>();
    private Set<String> reported = Set.of();

    private boolean closed;

    ReplicaReaders(Supplier<List<Replica>> listing, Runnable changed) {
        this.listing = listing;
        this.changed = changed;
    }

    synchronized void refresh() {
        Set<String> problems = new HashSet<>();
        List<Replica> now = List.of();
        try {
            now = closed ? now : listing.get();
        } catch (CubeforestException e) {
            problems.add(String.valueOf(e.getMessage()));
        }

        for (Open old : List.copyOf(open.values())) {
            if (!now.contains(old.replica)) {
                open.remove(old.replica.name());
                old.reader.close();
                old.previous.close();
                changed.run();
            }
        }
        for (Replica replica : now) {
            try {
                if (!open.containsKey(replica.name())) {
                    Open added = new Open(replica);
                    added.reader.onChange(changed);
                    open.put(replica.name(), added);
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

    Set<String> names() {
        return open.keySet();
    }

    Lease take(String name) {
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
        return new Lease(snapshot, state(name, found.replica, snapshot, cube.digest()), cube.file(), snapshot::close);
    }

    /** Returns a replica's tuner, for the questions that it has recorded itself. */
    StoreTuner tuner(String name) {
        Open found = open.get(name);
        if (found == null) {
            throw gone(name);
        }
        return new StoreTuner(found.replica.directory(), found.reader::workload);
    }

    /** Returns the generation that a replica's last rebuild replaced, under a name that {@link #take} knows. */
    Optional<Lease> takePreviousOf(CopyState live) {
        Open found = open.get(live.getName());
        if (found != null) {
            found.previous.refresh(live.getCubeDigest());
        }
        return takePrevious(live.getName());
    }

    private Optional<Lease> takePrevious(String name) {
        return Optional.ofNullable(open.get(name))
                .flatMap(found -> found.previous
                        .take()
                        .map(shared -> new Lease(
                                shared.snapshot,
                                state(name + PREVIOUS, found.replica, shared.snapshot, shared.cube.digest()),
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

    private static CopyState state(String name, Replica replica, Snapshot snapshot, String cubeDigest) {
        Progress progress = snapshot.progress();
        CopyState.Builder state = CopyState.newBuilder()
                .setName(name)
                .setShard(replica.shard().number())
                .setShards(replica.shard().of())
                .setSnapshot(snapshot.id())
                .setCommittedAtMillis(snapshot.committedAt().toEpochMilli())
                .setCubeDigest(cubeDigest);
        for (Position position : progress.positions()) {
            state.addPositionsBuilder()
                    .setTopic(position.topic())
                    .setPartition(position.partition())
                    .setTopicId(position.topicId())
                    .setNextOffset(position.nextOffset());
        }
        progress.gaps()
                .forEach(gap -> state.addGapsBuilder()
                        .setTopic(gap.topic())
                        .setPartition(gap.partition())
                        .setStart(gap.start())
                        .setEndExclusive(gap.endExclusive())
                        .setReason(gap.reason()));
        return state.build();
    }

    private static CopyState withTotals(CopyState base, Snapshot snapshot) {
        Progress progress = snapshot.progress();
        CopyState.Builder state = base.toBuilder()
                .setEvents(snapshot.events())
                .setBytes(snapshot.bytes())
                .setEventBytes(snapshot.eventBytes())
                .setSegments(snapshot.segments())
                .setRejected(progress.rejected())
                .setTombstones(progress.tombstones())
                .setLeftOut(progress.leftOut())
                .setChanges(CopyState.Changes.newBuilder()
                        .setRemoved(progress.changes().removed())
                        .setUnmatched(progress.changes().unmatched())
                        .setStale(progress.changes().stale())
                        .setMoved(progress.changes().moved())
                        .setUnknownValues(progress.changes().unknownValues()))
                .setExpiredOnArrival(snapshot.expiredOnArrival());
        snapshot.retainedSince().ifPresent(day -> state.setRetainedSince(day.toString()));
        List<Erasure> erasures = snapshot.erasures();
        for (Erasure erasure : erasures.subList(Math.max(0, erasures.size() - ERASURES_MAX), erasures.size())) {
            state.addErasuresBuilder()
                    .setId(erasure.id().toString())
                    .setAtMillis(erasure.atMillis())
                    .setEvents(erasure.events())
                    .addAllColumns(erasure.columnNames());
        }
        progress.warnings().forEach(note -> state.putWarnings(note.field(), note.warning()));
        return state.build();
    }
}
