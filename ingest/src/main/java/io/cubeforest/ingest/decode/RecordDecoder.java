package io.cubeforest.ingest.decode;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.BadEventException;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.ingest.event.EventBuilder;
import io.cubeforest.store.Batch;
import org.apache.kafka.common.header.Headers;

/** Turns a topic's records into events of a cube. One thread uses it at a time. */
public final class RecordDecoder {
    private final EventBuilder event;
    private final RecordReader reader;

    public RecordDecoder(Cube cube, String topic, SchemaSources sources) {
        this.event = new EventBuilder(cube);
        this.reader = new RecordReader(event.fields(), topic + "-value", sources);
    }

    /**
     * Adds one event to a batch that is not full. If it throws, the batch is as it was. A tombstone has no value, and
     * is for the caller to count.
     *
     * @throws BadEventException if the record cannot be counted
     * @throws CubeforestException of kind UNAVAILABLE if the registry is down or refuses access; try the record again
     */
    public void decode(byte[] value, Headers headers, Batch batch) {
        event.begin(batch);
        try {
            reader.read(value, headers, event);
            event.add();
        } finally {
            event.discard();
        }
    }
}
