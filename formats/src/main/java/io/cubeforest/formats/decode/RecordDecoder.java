package io.cubeforest.formats.decode;

import com.github.benmanes.caffeine.cache.Ticker;
import io.cubeforest.cube.Cube;
import io.cubeforest.error.BadEventException;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.formats.event.EventBuilder;
import io.cubeforest.formats.event.EventSink;
import io.cubeforest.formats.event.FieldHistory;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.store.Batch;
import org.apache.kafka.common.header.Headers;

/** Turns a topic's records into events of a cube. One thread uses it at a time. */
public final class RecordDecoder {
    private final FieldHistory history;
    private final EventBuilder event;
    private final RecordReader reader;
    private final Sink sink = new Sink();

    /** Where the events of a record wait if there are several, so that all count or none. */
    private Batch several;

    private Batch target;
    private int events;

    public RecordDecoder(Cube cube, String topic, SchemaSources sources) {
        this(cube, topic, sources, Ticker.systemTicker());
    }

    RecordDecoder(Cube cube, String topic, SchemaSources sources, Ticker ticker) {
        this.history = new FieldHistory(Fields.of(cube));
        this.event = new EventBuilder(cube, history);
        this.reader = new RecordReader(event.fields(), topic + "-value", sources, ticker);
        this.several = new Batch(cube, Batch.CAPACITY_MAX);
        this.target = several;
    }

    /** Returns what the records so far have shown about the cube's fields. */
    public FieldHistory history() {
        return history;
    }

    /**
     * Adds a record's events to a batch that is not full. If it throws, the batch is as it was. A tombstone has no
     * value, and is for the caller to count.
     *
     * @throws BadEventException if the record cannot be counted
     * @throws CubeforestException of kind UNAVAILABLE if the registry is down or refuses access; try the record again
     */
    public void decode(byte[] value, Headers headers, Batch batch) {
        target = batch;
        events = 0;
        try {
            reader.read(value, headers, sink);
        } catch (RuntimeException e) {
            event.discard();
            history.recordRejected();
            throw e;
        }
        if (events > 1) {
            batch.addAll(several);
        }
        history.recordCounted(events);
    }

    private final class Sink implements EventSink {
        @Override
        public FieldSink fields() {
            return event;
        }

        @Override
        public void beginEvent(int eventsInRecord) {
            if (eventsInRecord == 1) {
                event.begin(target);
                return;
            }
            if (events == 0) {
                several = new Batch(target.cube(), Batch.CAPACITY_MAX);
            } else if (several.isFull()) {
                throw new BadEventException("the record's events are more than one batch can hold");
            }
            event.begin(several);
        }

        @Override
        public void endEvent() {
            event.add();
            events++;
        }
    }
}
