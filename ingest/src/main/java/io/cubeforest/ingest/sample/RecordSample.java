package io.cubeforest.ingest.sample;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Field;
import io.cubeforest.cube.Source;
import io.cubeforest.error.BadEventException;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.files.BadRows;
import io.cubeforest.files.ReadOptions;
import io.cubeforest.files.propose.Changes;
import io.cubeforest.files.propose.Sample;
import io.cubeforest.formats.decode.EventReader;
import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.formats.decode.RecordReader;
import io.cubeforest.formats.decode.SchemaSources;
import io.cubeforest.formats.event.Change;
import io.cubeforest.formats.event.EventSink;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.Outline;
import io.cubeforest.formats.event.UnappliedChangeException;
import io.cubeforest.formats.event.ValueSink;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.store.Batch;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.jspecify.annotations.Nullable;

/** Some of a topic's records, to propose a cube from. */
public final class RecordSample implements Sample {
    private static final int NAMES_MAX = 1_000_000;
    private static final Fields NO_FIELDS = Fields.of(List.of());

    /** A reader that wants no field skips an Avro record whole, and so would not see that it is a change. */
    private static final Fields ABSENT_FIELD = Fields.of(List.of(new Field("cubeforest_absent", true)));

    private final String topic;
    private final SchemaSources sources;
    private final List<ConsumerRecord<byte[], byte[]>> records;
    private final double share;
    private final Survey values = new Survey();
    private final Survey keys = new Survey();
    private final boolean hasTombstones;
    private boolean hasKeys = true;

    /** Takes records that are roughly this {@code share} of their topic. */
    RecordSample(String topic, SchemaSources sources, List<ConsumerRecord<byte[], byte[]>> all, double share) {
        this.topic = topic;
        this.sources = sources;
        this.records = all.stream().filter(record -> record.value() != null).toList();
        this.share = share;
        this.hasTombstones = all.stream().anyMatch(record -> record.value() == null && record.key() != null);
        if (all.isEmpty()) {
            throw CubeforestException.invalid(name() + " has no records to propose a cube from");
        }
        RecordReader valueReader = new RecordReader(ABSENT_FIELD, topic + "-value", sources);
        RecordReader keyReader = new RecordReader(NO_FIELDS, topic + "-key", sources);
        for (ConsumerRecord<byte[], byte[]> record : records) {
            values.add(valueReader, record.value(), record.headers());
            hasKeys &= record.key() != null || !values.isAboutRow;
            if (record.key() != null) {
                keys.add(keyReader, record.key(), new RecordHeaders());
            }
        }
    }

    /** Reads up to 20,000 of a topic's oldest and newest records. */
    public static RecordSample read(KafkaClients clients, String topic, SchemaSources sources) {
        TopicRecords read = new TopicRecords(clients, topic);
        return new RecordSample(topic, sources, read.records, read.share);
    }

    /** What values, or keys, have. */
    private static final class Survey extends ValueSink implements EventSink {
        final Set<List<String>> outlines = new LinkedHashSet<>();
        boolean hasChanges;
        boolean hasInserts;

        /** Whether the last record is neither a truncate nor a message, which have no key. */
        boolean isAboutRow;

        private int names;

        Survey() {
            super(NO_FIELDS);
        }

        void add(RecordReader reader, byte[] bytes, Headers headers) {
            isAboutRow = true;
            try {
                reader.read(bytes, headers, this);
            } catch (BadEventException expected) {
                // A value is reported when the cube is tried, and a key may be plain text.
            }
        }

        List<Field> found() {
            List<Field> merged = Outline.merge(outlines);
            Set<String> readable = Set.copyOf(
                    Outline.withoutMixed(merged.stream().map(Field::name).toList()));
            return merged.stream()
                    .filter(field -> readable.contains(field.name()))
                    .toList();
        }

        @Override
        public void describe(Outline record) {
            List<String> outline = names < NAMES_MAX ? record.outline() : List.of();
            names += !outline.isEmpty() && outlines.add(outline) ? outline.size() : 0;
        }

        @Override
        public void change(Change change) {
            hasChanges = true;
            hasInserts |= change.kind() == Change.Kind.INSERT;
            isAboutRow = change.kind() != Change.Kind.TRUNCATE && !change.isAboutNoRow();
        }

        @Override
        public FieldSink fields() {
            return this;
        }

        @Override
        public void beginEvent(int eventsInRecord) {}

        @Override
        public void endEvent() {}
    }

    @Override
    public String name() {
        return "the topic '" + topic + "'";
    }

    @Override
    public List<Field> fields() {
        List<Field> fields = new ArrayList<>(values.found());
        if (!fields.isEmpty()) {
            Fields inValue = Fields.of(fields);
            keyFields().stream()
                    .filter(name -> inValue.indexOf(name) < 0)
                    .forEach(name -> fields.add(new Field("$key." + name, false)));
            if (keyFields().isEmpty()
                    && records.stream().allMatch(record -> record.key() != null && isText(record.key()))) {
                fields.add(new Field("$key", false));
            }
            fields.add(new Field("$timestamp", false));
        }
        return fields;
    }

    private List<String> keyFields() {
        return keys.found().stream()
                .filter(field -> !field.optional() && !field.name().contains(Outline.LIST))
                .map(Field::name)
                .toList();
    }

    private static boolean isText(byte[] key) {
        return new String(key, UTF_8).chars().noneMatch(c -> c == 0xfffd || Character.isISOControl(c));
    }

    @Override
    public void scan(Source source, Fields fields, Visitor visitor) {
        // Inserts show each row once. Updates are the next best.
        boolean readsUpdates = values.hasChanges && !values.hasInserts && hasKeys;
        EventReader reader =
                new EventReader(readsUpdates ? source.withKey(List.of("$key")) : source, fields, topic, sources);
        ValueSink sink = new ValueSink(fields);
        List<@Nullable Object[]> events = new ArrayList<>();
        EventSink collector = new EventSink() {
            @Override
            public FieldSink fields() {
                return sink;
            }

            @Override
            public void beginEvent(int eventsInRecord) {
                events.add(new Object[fields.size()]);
                sink.into(events.get(events.size() - 1));
            }

            @Override
            public void endEvent() {}
        };
        for (ConsumerRecord<byte[], byte[]> record : records) {
            events.clear();
            try {
                reader.read(record, collector);
                events.forEach(event -> visitor.event(record.offset(), event));
            } catch (BadEventException | UnappliedChangeException e) {
                visitor.fault(place(record) + ": " + e.getMessage());
            }
        }
        visitor.endFile(Set::of);
    }

    private String place(ConsumerRecord<byte[], byte[]> record) {
        return "%s, partition %d, offset %d".formatted(name(), record.partition(), record.offset());
    }

    @Override
    public Optional<Changes> changes() {
        return values.hasChanges || hasTombstones
                ? Optional.of(new Changes(values.hasChanges, hasKeys ? List.of("$key") : List.of()))
                : Optional.empty();
    }

    @Override
    public double share() {
        return share;
    }

    @Override
    public String extent() {
        return share == 1 ? "of" : "from both ends of";
    }

    @Override
    public boolean isTopic() {
        return true;
    }

    @Override
    public ReadOptions options() {
        return ReadOptions.DETECT;
    }

    @Override
    public void tryCube(Cube cube, BadRows badRows) {
        RecordDecoder decoder = new RecordDecoder(cube, sources);
        Batch batch = new Batch(cube, Batch.CAPACITY_MAX);
        for (ConsumerRecord<byte[], byte[]> record : records) {
            try {
                decoder.decode(record, batch);
            } catch (UnappliedChangeException e) {
                throw e.at(place(record));
            } catch (BadEventException e) {
                badRows.add(place(record), String.valueOf(e.getMessage()));
            }
            batch.clear();
        }
        if (badRows.count() == records.size()) {
            throw CubeforestException.invalid(
                    badRows.first().get(0) + "\nNo record could be counted under the cube that seemed to fit.");
        }
    }
}
