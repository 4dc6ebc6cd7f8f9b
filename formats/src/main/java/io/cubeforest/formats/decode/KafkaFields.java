package io.cubeforest.formats.decode;

import com.github.benmanes.caffeine.cache.Ticker;
import io.cubeforest.cube.Field;
import io.cubeforest.formats.event.FieldPath;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.TimeType;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** Gives the fields that a record has beside its value, such as {@code $key} and {@code $timestamp}. */
final class KafkaFields {
    private final Fields fields;
    private final List<FieldPath> topics;
    private final List<FieldPath> partitions;
    private final List<FieldPath> timestamps;
    private final List<FieldPath> headers;
    private final @Nullable KeyReader key;

    KafkaFields(Fields fields, String topic, SchemaSources sources, Ticker ticker) {
        this.fields = fields;
        this.topics = under("$topic");
        this.partitions = under("$partition");
        this.timestamps = under("$timestamp");
        this.headers = under("$header");
        List<FieldPath> inKey = under("$key");
        this.key = inKey.isEmpty()
                ? null
                : new KeyReader(Fields.toShape(fields.list(), inKey, -1), topic, sources, ticker);
    }

    private List<FieldPath> under(String name) {
        return fields.paths().stream()
                .map(path -> path.through(name))
                .filter(Objects::nonNull)
                .toList();
    }

    void give(ConsumerRecord<byte[], byte[]> record, FieldSink sink) {
        if (fields.paths().isEmpty()) {
            return;
        }
        for (FieldPath path : topics) {
            sink.text(path.field(), record.topic());
        }
        for (FieldPath path : partitions) {
            sink.integer(path.field(), record.partition());
        }
        for (FieldPath path : timestamps) {
            long millis = RecordReader.timestamp(record);
            if (millis >= 0) {
                TimeType.INSTANT_MILLIS.give(sink, path.field(), millis);
            }
        }
        for (FieldPath path : headers) {
            header(record.headers().toArray(), path, sink);
        }
        if (key != null) {
            key.read(record.key(), record.headers(), sink);
        }
    }

    /** The last header of a name counts, as in Kafka's own clients. */
    private static void header(Header[] all, FieldPath path, FieldSink sink) {
        for (int i = all.length - 1; i >= 0; i--) {
            if (Field.fold(all[i].key()).equals(path.rest())) {
                byte[] value = all[i].value();
                if (value != null) {
                    sink.text(path.field(), value, 0, value.length);
                }
                return;
            }
        }
        sink.absent(
                path.field(),
                () -> Arrays.stream(all)
                        .map(header -> "$header." + header.key())
                        .toList());
    }
}
