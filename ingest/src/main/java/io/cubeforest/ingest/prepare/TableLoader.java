package io.cubeforest.ingest.prepare;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.cubeforest.cube.Field;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.KeyEncoder;
import io.cubeforest.ingest.deadletter.RejectLog;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** Applies one topic's records to each of the tables that read it. */
final class TableLoader extends ContextualProcessor<byte[], byte[], Void, Void> {

    private record Loaded(int index, LookupTable table, Fields fields, RecordValues values) {}

    private final String topic;
    private final TopologyContext topologyContext;
    private final List<Loaded> tables = new ArrayList<>();
    private final RejectLog rejects = new RejectLog();

    TableLoader(PrepareConfig config, String topic, TopologyContext topologyContext) {
        this.topic = topic;
        this.topologyContext = topologyContext;
        for (int i = 0; i < config.tables.size(); i++) {
            LookupTable table = config.tables.get(i);
            if (table.topic().equals(topic)) {
                Fields fields = Fields.of(table.columns());
                tables.add(new Loaded(i, table, fields, RecordValues.ofRows(fields, topic, topologyContext.sources())));
            }
        }
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
        // A compacted topic takes no record without a key.
        if (record.key() == null) {
            return;
        }
        RecordMetadata position = context().recordMetadata().orElseThrow();
        String kafkaKey = new String(record.key(), ISO_8859_1);
        for (Loaded loaded : tables) {
            TableStore store = new TableStore(context().getStateStore(TableStore.name(topic)), loaded.index());
            try {
                apply(record, kafkaKey, loaded, store);
            } catch (BadEventException e) {
                String reason = "the row at partition %d, offset %d of '%s' cannot be read: %s"
                        .formatted(position.partition(), position.offset(), topic, e.getMessage());
                store.markUnreadable(kafkaKey, reason);
                rejects.add(position.topic(), position.partition(), position.offset(), String.valueOf(e.getMessage()));
            }
        }
        topologyContext.rowApplied().accept(new TopicPartition(topic, position.partition()), position.offset());
    }

    private void apply(Record<byte[], byte[]> record, String kafkaKey, Loaded loaded, TableStore store) {
        List<@Nullable Object[]> rows = record.value() == null
                ? List.of()
                : loaded.values().read(record, context().recordMetadata().orElseThrow(), topologyContext.retries());
        if (record.value() == null || loaded.values().wasDelete()) {
            store.remove(kafkaKey);
            return;
        }
        if (rows.size() != 1) {
            throw new BadEventException("it holds " + rows.size() + " rows, and a key stands for one");
        }
        List<@Nullable Object> row = new ArrayList<>();
        List<Field> columns = loaded.table().columns();
        columns.forEach(column -> row.add(rows.get(0)[loaded.fields().indexOf(column.name())]));
        int keyFields = loaded.table().on().size();
        String key = KeyEncoder.of(row.subList(0, keyFields));
        if (key == null) {
            throw new BadEventException(
                    "its value has no key in '" + columns.get(row.indexOf(null)).name() + "'");
        }
        store.put(kafkaKey, key, row.subList(keyFields, row.size()));
    }
}
