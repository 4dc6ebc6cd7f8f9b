package io.cubeforest.ingest.shard;

import io.cubeforest.cube.Cube;
import io.cubeforest.ingest.bulletin.Bulletin;
import io.cubeforest.ingest.bulletin.Charter;
import io.cubeforest.ingest.consumer.IngestListener;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.Topics;

/** What all parts of a running node work with. */
record Node(
        String id,
        NodeSettings settings,
        NodeDirectory directory,
        KafkaClients clients,
        Topics topics,
        Bulletin bulletin,
        IngestListener listener) {
    Sharding sharding() {
        return settings.sharding();
    }

    Charter charter() {
        return bulletin.board().charter(sharding().group()).orElseThrow();
    }

    /** Returns this node's cube file, whose spellings count, unless a rebuild has left it behind. */
    Cube cubeFor(Cube stored) {
        return Charters.differences(stored, settings.cube()).isEmpty() ? settings.cube() : stored;
    }
}
