package io.cubeforest.ingest.consumer;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.BitSet;
import java.util.Random;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class SkippedOffsetsTest {
    private static final TopicPartition FIRST = new TopicPartition("sales", 0);
    private static final TopicPartition SECOND = new TopicPartition("sales", 1);

    @Test
    void countsTheOffsetsThatAnotherListLacks() {
        TopicPartition partition = new TopicPartition("sales", 0);
        SkippedOffsets ours = SkippedOffsets.decode(new byte[0]);
        ours.add(partition, 0, 10);
        ours.add(partition, 20, 30);
        SkippedOffsets theirs = SkippedOffsets.decode(new byte[0]);
        theirs.add(partition, 2, 4);
        theirs.add(partition, 8, 22);

        assertThat(ours.countNotIn(theirs, partition, 25)).isEqualTo(6 + 3);
        assertThat(theirs.countNotIn(ours, partition, 100)).isEqualTo(10);
        assertThat(ours.countNotIn(ours, partition, 100)).isZero();
    }

    @Test
    void agreesWithASetOfOffsetsThroughChangesAndCommits() {
        for (int seed = 0; seed < 50; seed++) {
            Random random = new Random(seed);
            SkippedOffsets skipped = SkippedOffsets.decode(new byte[0]);
            BitSet model = new BitSet();
            int next = 0;
            for (int step = 0; step < 200; step++) {
                int earlier = random.nextInt(next + 1);
                int choice = random.nextInt(20);
                if (choice == 0) {
                    skipped.truncate(FIRST, earlier);
                    model.clear(earlier, next);
                    next = earlier;
                } else if (choice < 4) {
                    skipped = SkippedOffsets.decode(skipped.encode());
                } else if (choice < 10) {
                    skipped.remove(FIRST, earlier);
                    model.clear(earlier);
                } else {
                    int start = next + random.nextInt(3);
                    next = start + random.nextInt(4);
                    skipped.add(FIRST, start, next);
                    model.set(start, next);
                }
            }
            BitSet actual = new BitSet();
            for (int offset = 0; offset < 1000; offset++) {
                actual.set(offset, skipped.contains(FIRST, offset));
            }
            assertThat(actual).as("seed %d", seed).isEqualTo(model);
        }
    }

    @Test
    void forgetsTheOldestOfTheFullestPartitionAndKnowsThatItHas() {
        SkippedOffsets skipped = SkippedOffsets.decode(new byte[0]);
        skipped.add(SECOND, 0, 1);
        for (long range = 0; range < SkippedOffsets.RANGES_MAX; range++) {
            skipped.add(FIRST, range * 10, range * 10 + 1);
        }

        SkippedOffsets stored = SkippedOffsets.decode(skipped.encode());

        assertThat(stored.hasForgotten(FIRST, 0)).isTrue();
        assertThat(stored.hasForgotten(FIRST, 10)).isFalse();
        assertThat(stored.contains(FIRST, 10)).isTrue();
        assertThat(stored.contains(SECOND, 0)).isTrue();
    }
}
