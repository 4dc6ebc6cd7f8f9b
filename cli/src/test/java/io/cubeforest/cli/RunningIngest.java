package io.cubeforest.cli;

import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.formats.decode.SchemaSources;
import io.cubeforest.ingest.consumer.ErrorPolicy;
import io.cubeforest.ingest.consumer.Ingest;
import io.cubeforest.ingest.consumer.IngestListener;
import io.cubeforest.ingest.consumer.IngestSettings;
import io.cubeforest.ingest.consumer.ReadRange;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.store.StoreWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Live ingest of JSON sales on a thread of this JVM, with the command's default settings. */
final class RunningIngest implements AutoCloseable {
    private final Ingest ingest;
    private final CompletableFuture<Boolean> result;

    RunningIngest(SalesFeed feed) throws Exception {
        this(KafkaFixture.shared().clients(), feed.topic(), feed::store);
    }

    /** Returns once it is ready. */
    RunningIngest(KafkaClients clients, String topic, Supplier<Path> store) throws Exception {
        CompletableFuture<Boolean> ready = new CompletableFuture<>();
        IngestListener listener = new IngestListener() {
            @Override
            public void ready() {
                ready.complete(true);
            }
        };
        this.ingest = new Ingest(
                clients,
                ReadRange.of(topic),
                sink(topic, store),
                settings(topic, 100_000, Duration.ofMillis(100)),
                listener);
        this.result = CompletableFuture.supplyAsync(ingest::run, task -> new Thread(task, "ingest").start());
        CompletableFuture.anyOf(ready, result).get(CubeforestProcess.PATIENCE.toSeconds(), TimeUnit.SECONDS);
    }

    static Ingest.Sink sink(String topic, Supplier<Path> store) {
        return new Ingest.Sink(
                () -> StoreWriter.open(store.get(), SalesFeed.CUBE),
                cube -> new RecordDecoder(cube, SchemaSources.NONE));
    }

    static IngestSettings settings(String group, int batchSize, Duration delay) {
        return new IngestSettings(
                group, new IngestSettings.Batching(batchSize, delay), ErrorPolicy.DEFAULT, false, true);
    }

    /** Waits until it stops by itself, and returns why. */
    String awaitFailure() throws Exception {
        return result.handle((caughtUp, failure) ->
                        failure == null ? "no failure" : failure.getCause().getMessage())
                .get(CubeforestProcess.PATIENCE.toSeconds(), TimeUnit.SECONDS);
    }

    @Override
    public void close() {
        ingest.stop();
        result.handle((caughtUp, failure) -> true)
                .orTimeout(CubeforestProcess.PATIENCE.toSeconds(), TimeUnit.SECONDS)
                .join();
    }
}
