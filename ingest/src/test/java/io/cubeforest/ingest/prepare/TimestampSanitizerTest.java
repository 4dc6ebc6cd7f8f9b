package io.cubeforest.ingest.prepare;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.streams.processor.api.Record;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimestampSanitizerTest {
    private static final long NOW = 1000;

    private static ProducerRecord<byte[], byte[]> sent(String topic, long timestamp) {
        return new TimestampSanitizer("ids", 200)
                .accepted(new ProducerRecord<>(topic, 0, timestamp, null, new byte[0]), NOW);
    }

    @ParameterizedTest
    @CsvSource({"950,950", "1001,1000", "9223372036854775807,1000", "800,1000"})
    void aTimestampThatABrokerMayRefuseIsReplacedButStillMatchesRepeats(long raw, long written) {
        assertThat(sent("clean", raw).timestamp()).isEqualTo(written);
        assertThat(sent("clean", raw).headers()).isEmpty();

        ProducerRecord<byte[], byte[]> byId = sent("ids", raw);
        Record<byte[], byte[]> restored =
                TimestampSanitizer.restored(new Record<>(null, null, written, byId.headers()));
        assertThat(byId.timestamp()).isEqualTo(written);
        assertThat(restored.timestamp()).isEqualTo(raw);
        assertThat(restored.headers()).isEmpty();
    }
}
