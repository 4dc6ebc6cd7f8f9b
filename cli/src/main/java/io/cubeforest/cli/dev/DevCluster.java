package io.cubeforest.cli.dev;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/** The broker and the registry, sharing a directory that one process uses at a time. */
public final class DevCluster implements AutoCloseable {
    private final FileChannel lock;
    private final DevRegistry registry;
    private final DevBroker broker;

    /** Starts both, keeping the topics and schemas of an earlier run. A port of 0 is any free one. */
    public DevCluster(Path directory, int kafkaPort, int registryPort) {
        try {
            Files.createDirectories(directory);
            this.lock = FileChannel.open(directory.resolve("lock"), CREATE, WRITE);
            DevRegistry started = null;
            try {
                if (lock.tryLock() == null) {
                    throw new CubeforestException(
                            Kind.UNAVAILABLE, "another broker is running on " + directory + "; stop it first");
                }
                started = DevRegistry.start(directory.resolve("registry"), registryPort);
                this.registry = started;
                this.broker = DevBroker.start(directory.resolve("kafka"), kafkaPort);
            } catch (IOException | RuntimeException e) {
                if (started != null) {
                    started.close();
                }
                lock.close();
                throw e;
            }
        } catch (IOException e) {
            throw new CubeforestException(Kind.IO, "cannot keep data in " + directory + ": " + e, e);
        }
    }

    public String bootstrapServers() {
        return broker.bootstrapServers();
    }

    public String registryUrl() {
        return registry.url();
    }

    @Override
    public void close() {
        try (lock;
                registry) {
            broker.close();
        } catch (IOException e) {
            throw new CubeforestException(Kind.IO, "cannot release the broker's directory: " + e, e);
        }
    }
}
