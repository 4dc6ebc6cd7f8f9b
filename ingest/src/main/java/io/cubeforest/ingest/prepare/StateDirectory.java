package io.cubeforest.ingest.prepare;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.ingest.kafka.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/** Where Kafka Streams keeps its local copies. All of it can be made again from Kafka. */
record StateDirectory(Path path, boolean temporary) implements AutoCloseable {
    /** Opens the directory for one raw topic under {@code kept}, or else a temporary one. */
    static StateDirectory open(@Nullable Path kept, Topic input) {
        try {
            if (kept == null) {
                return new StateDirectory(Files.createTempDirectory("cubeforest-prepare"), true);
            }
            // The id keeps apart the state of a topic that was made again, as on another cluster.
            return new StateDirectory(Files.createDirectories(kept.resolve(input.id())), false);
        } catch (IOException e) {
            throw new CubeforestException(Kind.IO, "cannot make a directory for prepare's state: " + e, e);
        }
    }

    /** Drops the tables, since their settings may have changed. */
    void dropTables(String group) {
        delete(path.resolve(group).resolve("global"));
    }

    /** Drops all that a group has here. */
    void drop(String group) {
        delete(path.resolve(group));
    }

    @Override
    public void close() {
        if (temporary) {
            delete(path);
        }
    }

    private static void delete(Path directory) {
        try {
            Utils.delete(directory.toFile());
        } catch (IOException e) {
            throw new CubeforestException(Kind.IO, "cannot delete " + directory + ": " + e, e);
        }
    }
}
