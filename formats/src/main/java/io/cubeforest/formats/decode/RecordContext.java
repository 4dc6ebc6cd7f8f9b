package io.cubeforest.formats.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.cubeforest.cube.Source;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.KafkaKey;
import io.cubeforest.formats.event.KeyEncoder;
import io.cubeforest.formats.event.RowChange;
import io.cubeforest.formats.source.ChangeShaper;
import io.cubeforest.formats.source.RecordKey;
import java.util.Arrays;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** What the current record of a topic has beside its value. */
final class RecordContext implements ChangeShaper.Context, KafkaKey {
    private final byte[] keyFields;
    private final int keyFieldCount;
    private final KafkaFields kafka;
    private final WholeKeyReader keys;
    private @Nullable ConsumerRecord<byte[], byte[]> record;
    private @Nullable RecordKey key;

    RecordContext(Source source, KafkaFields kafka, WholeKeyReader keys) {
        this.keyFields = RowChange.keyHeader(source);
        this.keyFieldCount = source.key().size();
        this.kafka = kafka;
        this.keys = keys;
    }

    void moveTo(ConsumerRecord<byte[], byte[]> next) {
        record = next;
        key = null;
    }

    @Override
    public void give(FieldSink sink) {
        kafka.give(requireNonNull(record), sink);
    }

    @Override
    public RecordKey key() {
        if (key == null) {
            key = keys.read(requireNonNull(record).key(), record.headers());
        }
        return key;
    }

    @Override
    public boolean isPartOf(String cubeKey) {
        return cubeKey.equals(shapedKey()) || key().isAmong(KeyEncoder.parts(cubeKey, keyFieldCount));
    }

    @Override
    public int encoding() {
        byte[] bytes = requireNonNull(record).key();
        return bytes == null || shapedKey() != null || !key().hasNames() ? 0 : WholeKeyReader.encoding(bytes);
    }

    @Override
    public @Nullable String shapedKey() {
        Header mark = requireNonNull(record).headers().lastHeader(RowChange.KEY_HEADER);
        return mark != null && record.key() != null && Arrays.equals(mark.value(), keyFields)
                ? new String(record.key(), UTF_8)
                : null;
    }
}
