package io.cubeforest.cluster.shard;

import io.cubeforest.cube.Cube;
import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.ingest.consumer.IngestSettings;
import java.nio.file.Path;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * How a node runs.
 *
 * @param backups a directory of backed-up shards, or null
 * @param untilCaughtUp whether to end once every shard has caught up
 */
public record NodeSettings(
        ShardGroup sharding,
        Cube cube,
        Function<Cube, RecordDecoder> decoder,
        IngestSettings ingest,
        Fetcher fetcher,
        @Nullable Path backups,
        boolean untilCaughtUp) {
    /** Gets a copy from another node. */
    public interface Fetcher {
        /** Makes a store in the directory, verifying its checksums, and gives up once it is no longer wanted. */
        void fetch(String address, String name, Path directory, BooleanSupplier wanted);
    }
}
