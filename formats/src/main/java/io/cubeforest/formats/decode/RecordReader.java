package io.cubeforest.formats.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Ticker;
import io.cubeforest.error.BadEventException;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.formats.event.ChangeEnvelope;
import io.cubeforest.formats.event.EventSink;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import java.util.HexFormat;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/** Reads the wanted fields of a topic's values, in whichever framing each one has. One thread uses it at a time. */
public final class RecordReader {
    /** The header that holds the schema's identifier when the value has no prefix. */
    public static final String SCHEMA_HEADER = "__value_schema_id";

    /** The header in which a dead letter that is sent again keeps the timestamp of its original. */
    public static final String TIMESTAMP_HEADER = "cubeforest.origin.timestamp";

    private final PayloadReaders readers;
    private final boolean takesChanges;

    /** Makes a reader. Under {@code subject}, the registry may know the new names of renamed fields. */
    public RecordReader(Fields fields, String subject, SchemaSources sources) {
        this(fields, subject, sources, Ticker.systemTicker());
    }

    RecordReader(Fields fields, String subject, SchemaSources sources, Ticker ticker) {
        this.readers = new PayloadReaders(fields, subject, sources, ticker);
        this.takesChanges = fields.takesChanges();
    }

    /**
     * Gives a sink the events of one record.
     *
     * @throws BadEventException if the record cannot be read; the sink may have had a part of it
     * @throws CubeforestException of kind UNAVAILABLE if the registry cannot be asked now
     */
    public void read(byte[] value, Headers headers, EventSink sink) {
        byte[] identifier = inspect(headers.toArray(), sink.fields());
        if (identifier != null) {
            readers.readUnder(identifier, SCHEMA_HEADER, value, sink);
        } else if (readers.readFramed(value, sink)) {
            return;
        } else if (startsAsJson(value)) {
            readers.readJson(value, sink);
        } else {
            throw unknownFraming(value);
        }
    }

    /** Returns a record's timestamp, or that of its original if it is a dead letter that was sent again. */
    public static long timestamp(ConsumerRecord<byte[], byte[]> record) {
        Header original = record.headers().lastHeader(TIMESTAMP_HEADER);
        String text = original == null || original.value() == null ? "" : new String(original.value(), UTF_8);
        return !text.isEmpty() && text.matches("-?\\d{1,18}") ? Long.parseLong(text) : record.timestamp();
    }

    /** Rejects what the headers rule out, and returns the schema's identifier if they hold it. */
    private byte @Nullable [] inspect(Header[] headers, FieldSink sink) {
        byte[] identifier = null;
        for (Header header : headers) {
            switch (header.key()) {
                case SCHEMA_HEADER -> identifier = header.value();
                case ChangeEnvelope.FLAT_OPERATION, "ce_iodebeziumop" -> {
                    if (header.value() != null) {
                        sink.change(ChangeEnvelope.flat(new String(header.value(), UTF_8).replace("\"", "")));
                    }
                }
                // An update of a primary key comes as a delete and then an insert with this header.
                case "__debezium.oldkey" -> sink.change(ChangeEnvelope.flat(takesChanges ? "c" : "u"));
                case "apicurio.value.globalId", "apicurio.value.contentId" ->
                    throw new BadEventException(
                            "the record has Apicurio's framing, which cannot be read; use its Confluent-compatible mode");
                default -> {}
            }
        }
        return identifier;
    }

    private static boolean startsAsJson(byte[] value) {
        boolean marked =
                value.length > 3 && value[0] == (byte) 0xef && value[1] == (byte) 0xbb && value[2] == (byte) 0xbf;
        int at = marked ? 3 : 0;
        while (at < value.length && " \t\r\n".indexOf(value[at]) >= 0) {
            at++;
        }
        return at < value.length && (value[at] == '{' || value[at] == '[' || value[at] == '"');
    }

    private static BadEventException unknownFraming(byte[] value) {
        if (value.length == 0) {
            return new BadEventException("the record's value is empty");
        }
        if (value[0] == PayloadReaders.ID || value[0] == PayloadReaders.GUID) {
            return new BadEventException("the record is cut off inside its schema's identifier");
        }
        if (value.length >= 18 && value[0] == 3 && (value[1] == 0 || value[1] == 5)) {
            return new BadEventException("the record has the framing of AWS Glue's registry, which cannot be read");
        }
        return new BadEventException(
                "the record is neither a JSON object nor Avro or Protobuf in a known framing; it starts with "
                        + HexFormat.ofDelimiter(" ").formatHex(value, 0, Math.min(value.length, 8)));
    }
}
