package io.cubeforest.service.engine;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.error.Names;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.service.status.StatusProvider;
import io.cubeforest.service.status.StoreStatusProvider;
import io.cubeforest.service.tuning.StoreTuner;
import io.cubeforest.service.tuning.TuningProvider;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The snapshots of one store directory, which need not hold a store yet. */
public final class StoreViewProvider extends ViewProvider {
    private static final Logger LOG = LoggerFactory.getLogger(StoreViewProvider.class);
    private static final long POLL_MILLIS = 100;

    private final Path directory;
    private final boolean recordsWorkload;
    private volatile @Nullable StoreReader reader;
    private volatile boolean closed;

    private StoreViewProvider(Path directory, boolean recordsWorkload) {
        this.directory = directory;
        this.recordsWorkload = recordsWorkload;
    }

    /** Follows a store that exists. */
    public static StoreViewProvider open(Path directory) {
        StoreViewProvider views = new StoreViewProvider(directory, false);
        views.follow(StoreReader.open(directory));
        return views;
    }

    /** Follows a store from now, or from when it appears, and records what it is asked. */
    public static StoreViewProvider awaiting(Path directory) {
        if (Files.exists(directory) && !Files.isDirectory(directory)) {
            throw CubeforestException.invalid(directory + " is a file, but a store is a directory");
        }
        StoreViewProvider views = new StoreViewProvider(directory, true);
        if (views.tryOpen() == null) {
            LOG.info("waiting for a store in {}", directory);
            WorkerPools.daemons("store-finder").newThread(views::pollUntilFound).start();
        }
        return views;
    }

    @Override
    public boolean covers(List<Offset> offsets) {
        StoreReader store = reader;
        if (store == null) {
            return false;
        }
        try (Snapshot snapshot = store.snapshot()) {
            return firstUnreached(snapshot.progress(), offsets) == null;
        }
    }

    @Override
    public View covering(List<Offset> offsets, QueryContext context) {
        if (reader == null && tryOpen() == null && offsets.isEmpty()) {
            throw absent();
        }
        if (!offsets.isEmpty() && !covers(offsets)) {
            awaitChange(context, () -> covers(offsets), () -> awaited(offsets));
        }
        Snapshot snapshot = Objects.requireNonNull(reader).snapshot();
        List<Offset> reached = new ArrayList<>();
        for (Position position : snapshot.progress().positions()) {
            reached.add(new Offset(position.topic(), position.partition(), position.nextOffset()));
        }
        return new View(snapshot, new SnapshotVersion(snapshot.id(), snapshot.committedAt(), reached), snapshot::close);
    }

    @Override
    public StatusProvider statusProvider() {
        return new StoreStatusProvider(directory, () -> requireReader().snapshot());
    }

    @Override
    public TuningProvider tuningProvider() {
        return new StoreTuner(directory, () -> requireReader().workload());
    }

    @Override
    public synchronized void close() {
        closed = true;
        StoreReader store = reader;
        if (store != null) {
            store.close();
        }
    }

    private StoreReader requireReader() {
        StoreReader store = reader;
        if (store == null) {
            throw absent();
        }
        return store;
    }

    private CubeforestException absent() {
        return new CubeforestException(
                Kind.UNAVAILABLE, "there is no store in " + directory + " yet; start ingest or load a file");
    }

    private synchronized @Nullable StoreReader tryOpen() {
        if (reader == null && !closed && StoreReader.exists(directory)) {
            follow(StoreReader.open(directory));
        }
        return reader;
    }

    private void follow(StoreReader store) {
        if (recordsWorkload) {
            store.recordWorkload();
        }
        store.onChange(this::notifyListeners);
        reader = store;
        notifyListeners();
    }

    private void pollUntilFound() {
        String reported = "";
        while (reader == null && !closed) {
            try {
                TimeUnit.MILLISECONDS.sleep(POLL_MILLIS);
                tryOpen();
            } catch (CubeforestException e) {
                if (!reported.equals(e.getMessage())) {
                    reported = String.valueOf(e.getMessage());
                    LOG.warn("cannot open the store: {}", reported);
                }
            } catch (InterruptedException e) {
                return;
            }
        }
    }

    private String awaited(List<Offset> offsets) {
        StoreReader store = reader;
        if (store == null) {
            return "a store in " + directory;
        }
        try (Snapshot snapshot = store.snapshot()) {
            Offset wanted = Objects.requireNonNullElse(firstUnreached(snapshot.progress(), offsets), offsets.get(0));
            return "partition %d of '%s' to reach offset %d; the store is at %d"
                    .formatted(
                            wanted.partition(),
                            wanted.topic(),
                            wanted.nextOffset(),
                            reached(snapshot.progress(), wanted));
        }
    }

    private static @Nullable Offset firstUnreached(Progress progress, List<Offset> offsets) {
        for (Offset wanted : offsets) {
            if (reached(progress, wanted) < wanted.nextOffset()) {
                List<String> topics = progress.positions().stream()
                        .map(Position::topic)
                        .distinct()
                        .toList();
                if (!topics.isEmpty() && !topics.contains(wanted.topic())) {
                    throw CubeforestException.invalid("this store does not read a topic named '%s'; %s"
                            .formatted(wanted.topic(), Names.hint(wanted.topic(), topics)));
                }
                return wanted;
            }
        }
        return null;
    }

    private static long reached(Progress progress, Offset wanted) {
        return progress.position(wanted.topic(), wanted.partition())
                .map(Position::nextOffset)
                .orElse(0L);
    }
}
