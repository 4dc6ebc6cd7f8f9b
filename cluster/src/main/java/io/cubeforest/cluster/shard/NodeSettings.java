package io.cubeforest.cluster.shard;

import io.cubeforest.cube.Cube;
import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.ingest.consumer.IngestSettings;
import io.cubeforest.service.security.Security;
import java.nio.file.Path;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * How a node runs.
 *
 * @param security for fetching replicas from other nodes
 * @param backups a directory of backed-up shards, or null
 * @param untilCaughtUp whether to end once every shard has caught up
 */
public record NodeSettings(
        ShardGroup sharding,
        Cube cube,
        Function<Cube, RecordDecoder> decoder,
        IngestSettings ingest,
        Security security,
        @Nullable Path backups,
        boolean untilCaughtUp) {}
