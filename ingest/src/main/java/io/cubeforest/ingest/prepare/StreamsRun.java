package io.cubeforest.ingest.prepare;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.ingest.kafka.KafkaClients;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;

/** A Kafka Streams client, from its start to its close. */
final class StreamsRun {
    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(25);
    private static final Duration CHECK_INTERVAL = Duration.ofMillis(50);
    private static final int RECORD_BYTES_MAX = 32 << 20;

    private StreamsRun() {}

    /**
     * Runs until it fails or is told to end, and returns the failure.
     *
     * @param retries those of the topology's threads, which end with the run
     */
    static Optional<Throwable> run(
            KafkaStreams streams, RetryPolicy retries, BooleanSupplier shouldEnd, Runnable onRunning) {
        CompletableFuture<Throwable> failure = new CompletableFuture<>();
        streams.setUncaughtExceptionHandler(thrown -> {
            failure.complete(thrown);
            return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
        });
        streams.setStateListener((now, before) -> {
            if (now == KafkaStreams.State.RUNNING) {
                onRunning.run();
            } else if (now == KafkaStreams.State.ERROR) {
                failure.complete(new KafkaException("Kafka Streams has stopped"));
            }
        });
        // Starting blocks while the tables load, and a signal should not have to wait for that.
        Thread starter = new Thread(streams::start, "prepare-start");
        starter.setDaemon(true);
        starter.setUncaughtExceptionHandler((thread, thrown) -> failure.complete(thrown));
        starter.start();
        while (!failure.isDone() && !shouldEnd.getAsBoolean()) {
            LockSupport.parkNanos(CHECK_INTERVAL.toNanos());
        }
        Optional<Throwable> failed = failure.isDone() ? Optional.of(failure.join()) : Optional.empty();
        retries.end();
        streams.close(CloseOptions.timeout(CLOSE_TIMEOUT)
                .withGroupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP));
        return failed;
    }

    static Properties settings(KafkaClients clients, String group, Path state) {
        Properties settings = new Properties();
        settings.put("metric.reporters", "");
        settings.put("enable.metrics.push", "false");
        // A process that was killed holds its partitions for this long.
        settings.put("session.timeout.ms", "10000");
        // A dead letter is as large as its record, which may have fitted its topic only because it was compressed.
        settings.put("max.request.size", RECORD_BYTES_MAX);
        settings.put("compression.type", "zstd");
        settings.putAll(clients.settings());
        // The file's value is for ingest. The topic of ids has no offsets at first, and is read from its start.
        settings.keySet().removeIf(key -> key.toString().endsWith("auto.offset.reset"));
        settings.stringPropertyNames().stream()
                .filter(key -> key.endsWith("exception.handler"))
                .findAny()
                .ifPresent(key -> {
                    throw CubeforestException.invalid(
                            "remove the setting '" + key + "'; it is refused because records could be skipped");
                });
        settings.put("application.id", group);
        settings.put("processing.guarantee", "exactly_once_v2");
        settings.put("state.dir", state.toString());
        return settings;
    }
}
