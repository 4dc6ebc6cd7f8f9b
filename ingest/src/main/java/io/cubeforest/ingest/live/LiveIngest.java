package io.cubeforest.ingest.live;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.ingest.consumer.Ingest;
import io.cubeforest.ingest.consumer.IngestListener;
import io.cubeforest.ingest.consumer.IngestListener.Commit;
import io.cubeforest.ingest.consumer.IngestSettings;
import io.cubeforest.ingest.consumer.ReadRange;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.store.Heartbeat;
import io.cubeforest.store.Heartbeat.State;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import io.cubeforest.store.StoreWriter;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.function.Function;

/** Keeps a store up with its topics. {@link #run} is called once; any thread may stop it or ask how it is. */
public final class LiveIngest {
    private final Path directory;
    private final Cube cube;
    private final boolean bounded;
    private final Ingest ingest;
    private final HeartbeatWriter heartbeats;
    private final Maintenance maintenance = new Maintenance();
    private final RetentionTask retention;
    private boolean opened;

    /** The store must fit {@code cube} at the start. After that it is the store's own cube that counts. */
    public LiveIngest(
            KafkaClients clients,
            ReadRange range,
            Path directory,
            Cube cube,
            Function<Cube, RecordDecoder> decoder,
            IngestSettings settings,
            IngestListener listener) {
        this.directory = directory;
        this.cube = cube;
        this.bounded = range.bounded();
        this.retention = new RetentionTask(directory, maintenance);
        this.ingest = new Ingest(clients, range, new Ingest.Sink(this::open, decoder), settings, withTasks(listener));
        this.heartbeats = new HeartbeatWriter(directory, range.topics(), ingest.health());
    }

    /** Reads until stopped, or until a bounded range is in the store. Returns whether it was the latter. */
    public boolean run() {
        try (maintenance) {
            boolean caughtUp = ingest.run();
            if (caughtUp) {
                retention.apply();
            }
            heartbeats.end(State.STOPPED, caughtUp ? "it had caught up" : "it was told to stop");
            return caughtUp;
        } catch (RuntimeException | Error e) {
            heartbeats.end(State.FAILED, e.getMessage() == null ? e.toString() : e.getMessage());
            throw e;
        }
    }

    /** Makes {@link #run} commit what it holds and return. */
    public void stop() {
        maintenance.cancel();
        ingest.stop();
    }

    /** Returns one for each topic. */
    public List<Heartbeat> heartbeats() {
        return heartbeats.now();
    }

    private StoreWriter open() {
        StoreWriter store = opened ? reopen() : StoreWriter.open(directory, cube);
        try {
            store.keepRetained(Clock.systemUTC());
            // Retention goes by the stored cube, so a longer one must be there before it first looks.
            if (!opened
                    && !CubeFile.format(storedCube()).equals(CubeFile.format(store.cube()))
                    && store.progress().accepted() > 0) {
                store.commit(store.progress());
            }
        } catch (RuntimeException e) {
            store.close();
            throw e;
        }
        if (!opened) {
            opened = true;
            heartbeats.start();
        }
        return store;
    }

    /** A rebuild may have brought another cube. An empty store has yet to plan its forest, from the given one. */
    private StoreWriter reopen() {
        try (StoreReader reader = StoreReader.open(directory);
                Snapshot snapshot = reader.snapshot()) {
            boolean unplanned = snapshot.progress().accepted() == 0
                    && CubeFile.differences(snapshot.cube(), cube).isEmpty();
            return unplanned ? StoreWriter.open(directory, cube) : StoreWriter.open(directory);
        }
    }

    private Cube storedCube() {
        try (StoreReader reader = StoreReader.open(directory);
                Snapshot snapshot = reader.snapshot()) {
            return snapshot.cube();
        }
    }

    private IngestListener withTasks(IngestListener next) {
        return new IngestListener() {
            @Override
            public void opening(Cube stored, List<Topic> topics) {
                next.opening(stored, topics);
            }

            @Override
            public void ready() {
                if (!bounded) {
                    retention.start();
                    new TuningTask(directory, maintenance, next::tuned).start();
                }
                next.ready();
            }

            @Override
            public void committed(Commit commit) {
                heartbeats.counted(commit.accepted());
                next.committed(commit);
            }
        };
    }
}
