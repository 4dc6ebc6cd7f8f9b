package io.cubeforest.ingest.consumer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.formats.decode.SchemaSources;
import io.cubeforest.ingest.deadletter.RecordOrigin;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.progress.Gap;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;

class BatchAccumulatorTest {
    private static final Cube CUBE = CubeFile.parse(
            "{name: sales, dimensions: [{name: place, levels: [{name: shop}]}], measures: [{name: amount}]}", "test");
    private static final Gap TRUNCATION =
            new Gap("t", 0, 5, 8, "the log was truncated, and offsets 5 to 7, which have been read, were cut from it");

    /** Rejects the record at an offset, and then reads a copy that names that offset and can be counted. */
    private static MicroBatch rejectAndResend(long offset, Gap... gaps) {
        Progress progress = Progress.NONE.withPositions(List.of(new Position("t", "id", 0, offset, -1)));
        for (Gap gap : gaps) {
            progress = progress.plusGap(gap);
        }
        BatchAccumulator accumulator = new BatchAccumulator(
                List.of(new Topic("t", "id", 1)),
                CUBE,
                new RecordDecoder(CUBE, SchemaSources.NONE),
                List.of(),
                10,
                progress,
                Scheduler.SYSTEM);
        accumulator.add(new ConsumerRecord<>("t", 0, offset, null, "{".getBytes(UTF_8)));
        ConsumerRecord<byte[], byte[]> copy =
                new ConsumerRecord<>("t", 0, 20, null, "{\"shop\":\"a\",\"amount\":1}".getBytes(UTF_8));
        copy.headers().add(RecordOrigin.HEADER, ("id/0/" + offset).getBytes(UTF_8));
        accumulator.add(copy);
        return accumulator.seal(0);
    }

    @Test
    void aCopyIsRefusedIfATruncationHasPutTwoRecordsAtItsOrigin() {
        MicroBatch batch = rejectAndResend(5, TRUNCATION);

        assertThat(batch.progress().accepted()).isZero();
        assertThat(batch.letters().get(1).reason()).contains("two records at offset 5");
    }

    @Test
    void otherGapsDoNotKeepACopyFromCounting() {
        Gap removed = new Gap("t", 0, 5, 8, "offsets 5 to 7 were removed before they were read");
        Gap madeAgain = new Gap("t", 0, 9, 9, "the topic was deleted and made again");

        assertThat(rejectAndResend(4, TRUNCATION).progress().accepted()).isOne();
        assertThat(rejectAndResend(8, TRUNCATION).progress().accepted()).isOne();
        assertThat(rejectAndResend(5, removed).progress().accepted()).isOne();
        assertThat(rejectAndResend(5, TRUNCATION, madeAgain).progress().accepted())
                .isOne();
    }
}
