package io.cubeforest.ingest.prepare;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.cube.Field;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.decode.RecordReader;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.KeyEncoder;
import io.cubeforest.formats.event.UnappliedChangeException;
import io.cubeforest.ingest.deadletter.DeadLetter;
import io.cubeforest.ingest.deadletter.RecordOrigin;
import io.cubeforest.ingest.deadletter.RejectLog;
import io.cubeforest.ingest.publish.ShapedRecord;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** Turns each raw record into either its clean events, keyed by their ids if they have any, or a dead letter. */
final class PrepareProcessor extends ContextualProcessor<byte[], byte[], byte[], PrepareProcessor.Outcome> {

    /** A tombstone has no value. */
    record Outcome(@Nullable Bytes value, boolean rejected) {
        byte @Nullable [] bytes() {
            return value == null ? null : value.get();
        }
    }

    /** A table with its fields' positions in the event. */
    private record Join(LookupTable table, List<Integer> on, List<Integer> supplied) {}

    private final PrepareConfig config;
    private final TopologyContext topologyContext;
    private final FieldHistories histories;
    private final RecordValues raw;
    private final List<Integer> rawFields;
    private final List<Integer> idFields;
    private final List<Join> joins;
    private final OutputEncoder encoder;
    private final RejectLog rejects = new RejectLog();

    PrepareProcessor(PrepareConfig config, TopologyContext topologyContext, FieldHistories histories) {
        this.histories = histories;
        this.config = config;
        this.topologyContext = topologyContext;
        this.raw = RecordValues.ofEvents(config, topologyContext.sources(), histories.raw);
        this.rawFields =
                positions(config.rawFields.list().stream().map(Field::name).toList());
        this.idFields = positions(config.id);
        this.joins = config.tables.stream()
                .map(table -> new Join(table, positions(table.on()), positions(table.supplied())))
                .toList();
        this.encoder = new OutputEncoder(config.cube, histories.clean, topologyContext.registrar());
    }

    private List<Integer> positions(List<String> names) {
        return names.stream().map(config.eventFields::indexOf).toList();
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
        RecordMetadata position = context().recordMetadata().orElseThrow();
        ProcessedOffsets processed =
                new ProcessedOffsets(context().getStateStore(ProcessedOffsets.STORE), topologyContext.inputTopicId());
        if (!processed.advanceTo(position.offset()) || (record.value() == null && !config.cube.takesChanges())) {
            return;
        }
        Header copied = record.headers().lastHeader(RecordOrigin.HEADER);
        Optional<RecordOrigin> original = copied == null ? Optional.empty() : RecordOrigin.parse(copied);
        if (original.isPresent() && !processed.isPending(original.get())) {
            return;
        }
        topologyContext
                .awaitTables()
                .accept(new TopicPartition(config.input(), position.partition()), position.offset());
        List<Record<byte[], Outcome>> results;
        try {
            if (original.isPresent() && config.cube.takesChanges()) {
                throw new BadEventException(
                        "a change that is sent again might undo a later one; write the row again at its source");
            }
            results = clean(record, position);
            original.ifPresent(origin -> processed.setPending(origin, false));
        } catch (UnappliedChangeException e) {
            throw e.at("stopped before '%s', partition %d, offset %d"
                    .formatted(position.topic(), position.partition(), position.offset()));
        } catch (BadEventException e) {
            results = List.of(deadLetter(record, position, String.valueOf(e.getMessage())));
            processed.setPending(
                    original.orElseGet(() ->
                            new RecordOrigin(topologyContext.inputTopicId(), position.partition(), position.offset())),
                    true);
        }
        results.forEach(context()::forward);
    }

    private List<Record<byte[], Outcome>> clean(Record<byte[], byte[]> record, RecordMetadata position) {
        synchronized (histories) {
            try {
                List<Record<byte[], Outcome>> events = new ArrayList<>();
                Map<String, Integer> ids = new HashMap<>();
                for (@Nullable Object[] values : raw.read(record, position, topologyContext.retries())) {
                    events.add(clean(record, values, ids));
                }
                histories.recordCounted(events.size());
                for (int i = 0; i < raw.keys().size(); i++) {
                    events.set(i, keyed(events.get(i), raw.keys().get(i)));
                }
                for (String key : raw.deletedKeys()) {
                    events.add(keyed(new Record<>(null, new Outcome(null, false), record.timestamp()), key));
                }
                return events;
            } catch (RuntimeException e) {
                histories.recordRejected();
                throw e;
            }
        }
    }

    private Record<byte[], Outcome> clean(
            Record<byte[], byte[]> record, @Nullable Object[] values, Map<String, Integer> ids) {
        @Nullable Object[] event = new Object[config.eventFields.size()];
        for (int i = 0; i < rawFields.size(); i++) {
            event[rawFields.get(i)] = values[i];
        }
        for (int i = 0; i < joins.size(); i++) {
            Join join = joins.get(i);
            join(
                    event,
                    join,
                    new TableStore(
                            context().getStateStore(TableStore.name(join.table().topic())), i));
        }
        byte[] key = idFields.isEmpty() ? record.key() : id(event, ids);
        // These two would make ingest take the new value for the raw one.
        Headers headers = new RecordHeaders(record.headers().toArray())
                .remove(RecordReader.SCHEMA_HEADER)
                .remove(RecordOrigin.HEADER);
        return new Record<>(key, new Outcome(Bytes.wrap(encoder.encode(event)), false), record.timestamp(), headers);
    }

    private Record<byte[], Outcome> keyed(Record<byte[], Outcome> record, String key) {
        ShapedRecord shaped = new ShapedRecord(key, record.value().bytes(), false);
        return record.withKey(key.getBytes(UTF_8)).withHeaders(shaped.mark(record.headers(), config.cube.source()));
    }

    /** The lines of one order share its id, and are no repeats of each other. {@code ids} counts the record's so far. */
    private byte[] id(@Nullable Object[] event, Map<String, Integer> ids) {
        String id = key(event, idFields);
        if (id == null || id.isEmpty()) {
            throw new BadEventException("the event has no id in '" + String.join("', '", config.id) + "'");
        }
        int line = config.cube.source().each().isPresent() ? ids.merge(id, 1, Integer::sum) : 1;
        return (line == 1 ? id : id + "\0" + line).getBytes(UTF_8);
    }

    private static void join(@Nullable Object[] event, Join join, TableStore store) {
        String key = key(event, join.on());
        List<@Nullable Object> row = key == null ? null : store.find(key);
        if (row != null) {
            for (int i = 0; i < row.size(); i++) {
                event[join.supplied().get(i)] = row.get(i);
            }
            return;
        }
        String fault = key == null ? null : store.anyFault();
        if (fault != null || !join.table().keepsUnknown()) {
            throw new BadEventException("the table '%s' has no row for %s %s%s"
                    .formatted(
                            join.table().topic(),
                            String.join(", ", join.table().on()),
                            key == null ? "null" : Fields.quote(key),
                            fault == null ? "" : ", and " + fault));
        }
    }

    private static @Nullable String key(@Nullable Object[] event, List<Integer> fields) {
        List<@Nullable Object> values = new ArrayList<>();
        for (int field : fields) {
            values.add(event[field]);
        }
        return KeyEncoder.of(values);
    }

    private Record<byte[], Outcome> deadLetter(Record<byte[], byte[]> record, RecordMetadata position, String reason) {
        rejects.add(position.topic(), position.partition(), position.offset(), reason);
        Headers headers = new DeadLetter(
                        RecordValues.consumed(record, position), topologyContext.inputTopicId(), reason)
                .toLetter()
                .headers();
        return new Record<>(
                record.key(),
                new Outcome(record.value() == null ? null : Bytes.wrap(record.value()), true),
                context().currentSystemTimeMs(),
                headers);
    }
}
