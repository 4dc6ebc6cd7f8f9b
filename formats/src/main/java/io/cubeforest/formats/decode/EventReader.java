package io.cubeforest.formats.decode;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Ticker;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Source;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.Change;
import io.cubeforest.formats.event.EventSink;
import io.cubeforest.formats.event.FieldHistory;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.source.Conventions;
import io.cubeforest.formats.source.EventShaper;
import io.cubeforest.formats.source.RecordLayout;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Reads a topic's records as the events that a cube's {@code source} makes of them. One thread uses it at a time. */
public final class EventReader {
    private final RecordReader values;
    private final @Nullable Shaping shaping;

    /** Makes a reader of some of a cube's fields, or more. It tells the history of fields that the source lacks. */
    public EventReader(Cube cube, Fields fields, String topic, SchemaSources sources, FieldHistory history) {
        this(cube, fields, topic, sources, history, Ticker.systemTicker());
    }

    /** Makes a reader without a cube, for looking at what a topic has. */
    public EventReader(Source source, Fields fields, String topic, SchemaSources sources) {
        this(source, new Conventions(), fields, topic, sources, new FieldHistory(fields), Ticker.systemTicker());
    }

    EventReader(Cube cube, Fields fields, String topic, SchemaSources sources, FieldHistory history, Ticker ticker) {
        this(cube.source(), new Conventions(cube), fields, topic, sources, history, ticker);
    }

    private EventReader(
            Source source,
            Conventions conventions,
            Fields fields,
            String topic,
            SchemaSources sources,
            FieldHistory history,
            Ticker ticker) {
        if (RecordLayout.needsShaping(source, fields)) {
            EventShaper shaper = new EventShaper(source, fields, conventions, true);
            this.values = new RecordReader(shaper.layout().fields(), topic + "-value", sources, ticker);
            this.shaping = new Shaping(
                    shaper, new KafkaFields(shaper.layout().kafkaFields(), topic, sources, ticker), history);
        } else {
            this.values = new RecordReader(fields, topic + "-value", sources, ticker);
            this.shaping = null;
        }
    }

    /**
     * Gives a sink the events of a record that has a value, and returns how many more were left out.
     *
     * @throws BadEventException if the record cannot be read; the sink may have had a part of it
     * @throws CubeforestException of kind UNAVAILABLE if the registry cannot be asked now
     */
    public int read(ConsumerRecord<byte[], byte[]> record, EventSink sink) {
        if (shaping == null) {
            values.read(record.value(), record.headers(), sink);
            return 0;
        }
        return shaping.read(record, sink);
    }

    /** Stands between the reader of values and the caller's sink. A JSON value may hold several records. */
    private final class Shaping implements EventSink {
        private final EventShaper shaper;
        private final KafkaFields kafka;
        private final FieldHistory history;
        private @Nullable ConsumerRecord<byte[], byte[]> record;
        private @Nullable EventSink target;
        private @Nullable Change inHeaders;
        private int records;
        private int recordsShaped;
        private int leftOut;

        Shaping(EventShaper shaper, KafkaFields kafka, FieldHistory history) {
            this.shaper = shaper;
            this.kafka = kafka;
            this.history = history;
        }

        int read(ConsumerRecord<byte[], byte[]> next, EventSink sink) {
            record = next;
            target = sink;
            recordsShaped = 0;
            leftOut = 0;
            shaper.begin();
            try {
                values.read(next.value(), next.headers(), this);
                return leftOut;
            } catch (BadEventException e) {
                // A header or the key may say that it is a record of another kind, in any format.
                kafka.give(next, shaper.begin());
                if (recordsShaped == 0 && shaper.leavesOutUnread()) {
                    return 1;
                }
                throw e;
            } finally {
                shaper.history().reportTo(history);
            }
        }

        @Override
        public FieldSink fields() {
            return shaper.sink();
        }

        @Override
        public void beginEvent(int eventsInRecord) {
            records = eventsInRecord;
            if (recordsShaped == 0) {
                inHeaders = shaper.change();
            }
            FieldSink fields = shaper.begin();
            if (inHeaders != null) {
                fields.change(inHeaders);
            }
            kafka.give(requireNonNull(record), fields);
        }

        @Override
        public void endEvent() {
            EventSink sink = requireNonNull(target);
            recordsShaped++;
            for (int candidate = 0; candidate < shaper.size(); candidate++) {
                EventShaper.Outcome outcome = shaper.select(candidate);
                if (outcome == EventShaper.Outcome.LEFT_OUT) {
                    leftOut++;
                } else if (outcome == EventShaper.Outcome.KEPT) {
                    try {
                        sink.beginEvent(Math.max(records, shaper.size()));
                        shaper.give(sink.fields());
                        sink.endEvent();
                    } catch (BadEventException e) {
                        throw shaper.inElement(e);
                    }
                }
            }
        }
    }
}
