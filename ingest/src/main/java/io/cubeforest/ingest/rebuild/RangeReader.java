package io.cubeforest.ingest.rebuild;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.ingest.consumer.ErrorPolicy;
import io.cubeforest.ingest.consumer.Ingest;
import io.cubeforest.ingest.consumer.IngestListener;
import io.cubeforest.ingest.consumer.IngestSettings;
import io.cubeforest.ingest.consumer.ReadRange;
import io.cubeforest.ingest.deadletter.DeadLetter;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.store.StoreWriter;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Reads one range of the topic after another into a generation. Any thread may stop it. */
final class RangeReader {
    private static final Duration BATCH_DELAY = Duration.ofSeconds(10);

    private final KafkaClients clients;
    private final ReadRange range;
    private final Function<Cube, RecordDecoder> decoder;
    private final Replay.Options options;
    private @Nullable Ingest running;
    private boolean stopped;

    RangeReader(KafkaClients clients, ReadRange range, Function<Cube, RecordDecoder> decoder, Replay.Options options) {
        this.clients = clients;
        this.range = range;
        this.decoder = decoder;
        this.options = options;
    }

    void read(
            StoreWriter writer,
            Map<Integer, Long> ends,
            ErrorPolicy errorPolicy,
            UnaryOperator<List<DeadLetter>> filter,
            IngestListener listener) {
        IngestSettings settings = new IngestSettings(
                null,
                new IngestSettings.Batching(options.batchSize(), BATCH_DELAY),
                errorPolicy,
                options.acceptsLoss(),
                true);
        Ingest ingest =
                new Ingest(clients, range.until(ends), new Ingest.Sink(() -> writer, decoder), settings, listener);
        synchronized (this) {
            checkNotStopped();
            running = ingest;
        }
        if (!ingest.replay(filter)) {
            checkNotStopped();
            throw new CubeforestException(
                    Kind.UNAVAILABLE, "the topic '" + range.topic() + "' was deleted during the rebuild");
        }
    }

    synchronized void stop() {
        stopped = true;
        if (running != null) {
            running.stop();
        }
    }

    synchronized void checkNotStopped() {
        if (stopped) {
            throw new CubeforestException(
                    Kind.CANCELLED, "the rebuild was stopped before its end; the same command resumes it");
        }
    }
}
