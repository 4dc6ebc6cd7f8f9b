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
import io.cubeforest.formats.event.RowChange;
import io.cubeforest.formats.source.ChangeShaper;
import io.cubeforest.formats.source.Conventions;
import io.cubeforest.formats.source.EventShaper;
import io.cubeforest.formats.source.RecordLayout;
import java.util.List;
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
            ChangeShaper changes = source.takesChanges() ? new ChangeShaper(source, fields, conventions, true) : null;
            EventShaper shaper =
                    changes != null ? changes.newRow() : new EventShaper(source, fields, conventions, true);
            this.values = new RecordReader(shaper.layout().fields(), topic + "-value", sources, ticker);
            KafkaFields kafka = new KafkaFields(shaper.layout().kafkaFields(), topic, sources, ticker);
            RecordContext context = new RecordContext(source, kafka, new WholeKeyReader(topic, sources, ticker));
            this.shaping = new Shaping(shaper, changes, context, history);
        } else {
            this.values = new RecordReader(fields, topic + "-value", sources, ticker);
            this.shaping = null;
        }
    }

    /**
     * Gives a sink the events of a record, and returns how many more were left out. Only with a key may it be a tombstone.
     *
     * @throws BadEventException if the record cannot be read; the sink may have had a part of it
     * @throws UnappliedChangeException if the record is a change that the cube cannot follow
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
        private final @Nullable ChangeShaper changes;
        private final RecordContext context;
        private final FieldHistory history;
        private @Nullable EventSink target;
        private @Nullable Change inHeaders;
        private int records;
        private int recordsShaped;
        private int leftOut;

        Shaping(EventShaper shaper, @Nullable ChangeShaper changes, RecordContext context, FieldHistory history) {
            this.shaper = shaper;
            this.changes = changes;
            this.context = context;
            this.history = history;
        }

        int read(ConsumerRecord<byte[], byte[]> next, EventSink sink) {
            context.moveTo(next);
            if (!sink.equals(target)) {
                target = sink;
            }
            recordsShaped = 0;
            leftOut = 0;
            shaper.begin();
            if (changes != null && next.value() == null) {
                records = 1;
                context.give(shaper.sink());
                give(changes.resolveTombstone(context), List.of(), sink);
                return 0;
            }
            try {
                values.read(next.value(), next.headers(), this);
                return leftOut;
            } catch (BadEventException e) {
                // A header or the key may say that it is a record of another kind, in any format.
                context.give(shaper.begin());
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
            context.give(fields);
        }

        @Override
        public void endEvent() {
            EventSink sink = requireNonNull(target);
            recordsShaped++;
            if (changes == null) {
                give(shaper, Math.max(records, shaper.size()), sink);
            } else {
                give(changes.resolve(context), changes.rows(), sink);
            }
        }

        private void give(RowChange change, List<EventShaper> rows, EventSink sink) {
            int candidates = 0;
            for (EventShaper row : rows) {
                candidates += row.size();
            }
            if (change.kind() == RowChange.Kind.TRUNCATE && records > 1) {
                throw new BadEventException("a truncate must be a record of its own");
            }
            if (sink.beginChange(change, context, records == 1 && candidates <= 1)) {
                for (EventShaper row : rows) {
                    give(row, Math.max(records, candidates), sink);
                }
                sink.endChange(change);
            }
        }

        private void give(EventShaper row, int eventsInRecord, EventSink sink) {
            boolean isOld = !row.equals(shaper);
            for (int candidate = 0; candidate < row.size(); candidate++) {
                EventShaper.Outcome outcome = row.select(candidate);
                if (outcome == EventShaper.Outcome.LEFT_OUT && !isOld) {
                    leftOut++;
                } else if (outcome == EventShaper.Outcome.KEPT) {
                    try {
                        sink.beginEvent(eventsInRecord);
                        row.give(sink.fields());
                        sink.endEvent();
                    } catch (BadEventException e) {
                        throw isOld
                                ? new BadEventException(
                                        "in the old row, " + row.inElement(e).getMessage())
                                : row.inElement(e);
                    }
                    if (isOld) {
                        sink.subtractEvent();
                    }
                }
            }
        }
    }
}
