package io.cubeforest.cli.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cubeforest.ingest.deadletter.DeadLetter;
import io.cubeforest.internal.text.Escapes;
import java.time.Instant;
import java.util.HexFormat;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;

/** How {@code dead-letters list} shows a letter. */
enum DeadLetterFormat {
    TEXT,
    JSON;

    private static final int PREVIEW_BYTES = 100;

    String show(DeadLetter letter) {
        return this == JSON ? json(letter) : text(letter);
    }

    private static String text(DeadLetter letter) {
        ConsumerRecord<byte[], byte[]> record = letter.record();
        byte[] value = record.value() == null ? new byte[0] : record.value();
        int length = Math.min(value.length, PREVIEW_BYTES);
        // Every framing starts with a byte that no text does.
        String preview = length > 0 && value[0] < '\t'
                ? HexFormat.of().formatHex(value, 0, length)
                : Escapes.printable(new String(value, 0, length, UTF_8));
        return "partition %d, offset %d: %s%n  %s%s"
                .formatted(
                        record.partition(),
                        record.offset(),
                        Escapes.printable(letter.reason()),
                        preview,
                        length < value.length ? "... (" + value.length + " bytes)" : "");
    }

    private static String json(DeadLetter letter) {
        ConsumerRecord<byte[], byte[]> record = letter.record();
        ObjectNode json = JsonNodeFactory.instance
                .objectNode()
                .put("topic", record.topic())
                .put("partition", record.partition())
                .put("offset", record.offset())
                .put("timestamp", Instant.ofEpochMilli(record.timestamp()).toString())
                .put("reason", letter.reason())
                .put("key", record.key())
                .put("value", record.value());
        ArrayNode headers = json.putArray("headers");
        for (Header header : record.headers()) {
            headers.addObject().put("key", header.key()).put("value", header.value());
        }
        // What JSON leaves unescaped and a terminal obeys, this spells in a way that JSON also reads.
        return Escapes.printable(json.toString());
    }
}
