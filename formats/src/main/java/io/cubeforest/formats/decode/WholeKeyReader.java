package io.cubeforest.formats.decode;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.github.benmanes.caffeine.cache.Ticker;
import io.cubeforest.cube.Field;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.EventSink;
import io.cubeforest.formats.event.FieldPath;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.Outline;
import io.cubeforest.formats.event.ValueSink;
import io.cubeforest.formats.json.JsonEvent;
import io.cubeforest.formats.json.JsonText;
import io.cubeforest.formats.source.RecordKey;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/** Reads every value in a record's key, so that keys are compared by what they hold and not by their bytes. */
final class WholeKeyReader {
    /** The reader of keys that have these names. The empty name stands for a single value. */
    private record Reader(List<String> names, Fields fields, KeyReader values) {}

    private static final int READERS_MAX = 64;
    private static final String PAYLOAD = "\"payload\"";

    private final String topic;
    private final SchemaSources sources;
    private final Ticker ticker;
    private final PayloadReaders outlines;
    private final Map<List<String>, Reader> readers = new HashMap<>();
    private final Names names = new Names();

    /** The identifier of the last schema that gave a key's names. Keys seldom change theirs. */
    private byte[] schema = {};

    private List<String> schemaNames = List.of();

    WholeKeyReader(String topic, SchemaSources sources, Ticker ticker) {
        this.topic = topic;
        this.sources = sources;
        this.ticker = ticker;
        // A field that is the whole key lets a schema of a single value through.
        this.outlines = new PayloadReaders(fieldsOf(List.of("")), topic + "-key", sources, ticker);
    }

    private static Fields fieldsOf(List<String> names) {
        return Fields.toShape(
                names.stream()
                        .map(name -> new Field(name.isEmpty() ? "$key" : "$key." + name, true))
                        .toList(),
                IntStream.range(0, names.size())
                        .mapToObj(field -> new FieldPath(field, Field.fold(names.get(field))))
                        .toList(),
                -1);
    }

    /** @throws BadEventException if the key names a schema under which it cannot be read */
    RecordKey read(byte @Nullable [] key, Headers headers) {
        if (key == null) {
            return RecordKey.NONE;
        }
        if (readers.size() == READERS_MAX) {
            readers.clear();
        }
        Reader reader = readers.computeIfAbsent(names(key, headers), this::reader);
        @Nullable Object[] values = new Object[reader.names().size()];
        NavigableMap<String, @Nullable Object> found = new TreeMap<>();
        try {
            FieldSink sink = new ValueSink(reader.fields()).into(values);
            if (names.json != null && key[0] == '{') {
                reader.values().read(names.json, sink);
            } else {
                reader.values().read(key, headers, sink);
            }
        } catch (BadEventException opaque) {
            // Such a key holds bytes or a list. A schema's id may change while the key does not.
            int start = sources.registry() == null ? 0 : Math.max(0, PayloadReaders.identifierLength(key));
            found.put("", HexFormat.of().formatHex(key, start, key.length));
            return new RecordKey(found);
        }
        for (int field = 0; field < values.length; field++) {
            Object value = values[field];
            if (value != null || values.length > 1) {
                // MongoDB's ids come as JSON in a string.
                found.put(
                        Field.fold(reader.names().get(field)),
                        value instanceof String text ? JsonText.untagged(text) : value);
            }
        }
        return new RecordKey(found);
    }

    /** Hashes what a key with named fields has before the first of its values. */
    static int encoding(byte[] key) {
        if (key.length == 0 || key[0] != '{') {
            return Arrays.hashCode(Arrays.copyOf(key, Math.max(0, PayloadReaders.identifierLength(key))));
        }
        String text = new String(key, ISO_8859_1);
        int end = text.indexOf(':', text.startsWith("{\"schema\"") ? text.indexOf(PAYLOAD) : 0) + 1;
        return text.substring(0, text.startsWith(" ", end) ? end + 1 : end).hashCode();
    }

    private Reader reader(List<String> found) {
        Fields fields = fieldsOf(found);
        return new Reader(found, fields, new KeyReader(fields, topic, sources, ticker));
    }

    private List<String> names(byte[] key, Headers headers) {
        names.clear();
        Header identifier = headers.lastHeader(KeyReader.SCHEMA_HEADER);
        try {
            if (identifier != null && identifier.value() != null) {
                readSchema(
                        identifier.value(),
                        () -> outlines.readUnder(identifier.value(), KeyReader.SCHEMA_HEADER, key, names));
            } else if (key.length > 0 && key[0] == '{') {
                readJson(key);
            } else if (sources.registry() != null && !KeyReader.isInteger(key, true)) {
                readSchema(
                        Arrays.copyOf(key, Math.max(0, PayloadReaders.identifierLength(key))),
                        () -> outlines.readFramed(key, names));
            }
        } catch (BadEventException e) {
            throw new BadEventException("the record's key cannot be read: " + e.getMessage());
        }
        return names.found.isEmpty() ? List.of("") : names.found;
    }

    private void readSchema(byte[] identifier, Runnable read) {
        if (identifier.length > 0 && Arrays.equals(identifier, schema)) {
            names.found = schemaNames;
            return;
        }
        read.run();
        if (!names.isJson) {
            schema = identifier;
            schemaNames = names.found;
        }
    }

    private void readJson(byte[] key) {
        try {
            outlines.readJson(key, names);
        } catch (BadEventException onlyText) {
            names.clear();
        }
    }

    /** Takes the names in a key, and none of its values. */
    private static final class Names extends ValueSink implements EventSink {
        private final @Nullable Object[] unused = new Object[1];
        List<String> found = List.of();
        boolean isJson;

        /** The parsed key, if it is one JSON object whose values all have names. */
        @Nullable
        JsonEvent json;

        Names() {
            super(fieldsOf(List.of("")));
            into(unused);
        }

        void clear() {
            found = List.of();
            isJson = false;
            json = null;
        }

        @Override
        public void describe(Outline key) {
            found = key.hasAllValues() ? key.outline() : List.of();
            json = !isJson && !found.isEmpty() && key instanceof JsonEvent parsed ? parsed : null;
            isJson = key instanceof JsonEvent;
        }

        @Override
        public void unreadable(int field, BadEventException fault) {}

        @Override
        public FieldSink fields() {
            return this;
        }

        @Override
        public void beginEvent(int eventsInRecord) {}

        @Override
        public void endEvent() {}
    }
}
