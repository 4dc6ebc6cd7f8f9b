package io.cubeforest.formats.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Ticker;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.EventSink;
import io.cubeforest.formats.event.FieldPath;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.json.JsonEvent;
import io.cubeforest.formats.json.JsonEventReader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.List;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/** Reads {@code $key} and the fields inside it. A key has a value's framings, or is plain text, an int or a long. */
final class KeyReader {
    static final String SCHEMA_HEADER = "__key_schema_id";

    private final Fields fields;
    private final PayloadReaders readers;
    private final JsonEventReader json;
    private final boolean hasRegistry;

    KeyReader(Fields fields, String topic, SchemaSources sources, Ticker ticker) {
        this.fields = fields;
        this.readers = new PayloadReaders(fields, topic + "-key", sources, ticker);
        this.json = new JsonEventReader(fields);
        this.hasRegistry = sources.registry() != null;
    }

    void read(byte @Nullable [] key, Headers headers, FieldSink sink) {
        if (key == null) {
            fields.paths().forEach(path -> sink.absent(path.field(), List::of));
            return;
        }
        Header identifier = headers.lastHeader(SCHEMA_HEADER);
        try {
            if (identifier != null && identifier.value() != null) {
                readers.readUnder(identifier.value(), SCHEMA_HEADER, key, new OneEvent(sink));
            } else if (isInteger(key, hasRegistry)) {
                giveInteger(
                        key.length == Long.BYTES
                                ? ByteBuffer.wrap(key).getLong()
                                : ByteBuffer.wrap(key).getInt(),
                        sink);
            } else if (!readers.readFramed(key, new OneEvent(sink))) {
                json.readKey(text(key), sink);
            }
        } catch (BadEventException e) {
            BadEventException fault = new BadEventException("the record's key cannot be read: " + e.getMessage());
            fields.paths().forEach(path -> sink.unreadable(path.field(), fault));
        }
    }

    void read(JsonEvent key, FieldSink sink) {
        json.readKey(key, sink);
    }

    /** Text starts with no control character. A long starts like a schema's id, but small ones like the id 0. */
    static boolean isInteger(byte[] key, boolean hasRegistry) {
        if (key.length == Integer.BYTES) {
            return key[0] >= 0 && key[0] < '\t';
        }
        return key.length == Long.BYTES
                && key[0] == 0
                && (!hasRegistry || ByteBuffer.wrap(key).getInt(1) == 0);
    }

    private void giveInteger(long value, FieldSink sink) {
        for (FieldPath path : fields.paths()) {
            if (path.hasArrived()) {
                sink.integer(path.field(), value);
            } else {
                sink.unreadable(path.field(), fields.bad(path.field(), "the key is a number, which has no fields"));
            }
        }
    }

    private static String text(byte[] key) {
        try {
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(key)).toString();
        } catch (CharacterCodingException e) {
            throw new BadEventException("it is neither in a known framing nor text in UTF-8");
        }
    }

    private record OneEvent(FieldSink fields) implements EventSink {
        @Override
        public void beginEvent(int eventsInRecord) {
            if (eventsInRecord > 1) {
                throw new BadEventException("it is a list");
            }
        }

        @Override
        public void endEvent() {}
    }
}
