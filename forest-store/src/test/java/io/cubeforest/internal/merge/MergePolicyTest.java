package io.cubeforest.internal.merge;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MergePolicyTest {
    @ParameterizedTest
    @CsvSource({"0, false, 8", "8, false, 8", "14, false, 8", "0, true, 4.5", "2, true, 5"})
    void segmentsStayFewAndBytesAreRewrittenFewTimes(int spreadBits, boolean catchingUp, double rewritesMax) {
        Random random = new Random(spreadBits);
        List<Long> segments = new ArrayList<>();
        long added = 0;
        long rewritten = 0;
        for (int batch = 0; batch < 140_000; batch++) {
            segments.add(1L << (24 - random.nextInt(spreadBits + 1)));
            added += segments.get(segments.size() - 1);
            for (Optional<MergePolicy.Choice> choice = choose(segments, catchingUp);
                    choice.isPresent();
                    choice = choose(segments, catchingUp)) {
                List<Long> inputs =
                        segments.subList(choice.get().from(), choice.get().to());
                long merged = inputs.stream().mapToLong(size -> size).sum();
                inputs.clear();
                inputs.add(merged);
                rewritten += merged;
            }
            assertThat(segments.size()).isLessThan(MergeScheduler.SEGMENTS_MAX - MergePolicy.WIDTH);
        }
        assertThat((double) rewritten / added).isBetween(1.0, rewritesMax);
    }

    @ParameterizedTest
    @CsvSource({"0, false", "8, false", "2, true"})
    void underRetentionNoSegmentOutgrowsItsWindowAndSegmentsStayFew(int spreadBits, boolean catchingUp) {
        long retained = 1L << 37;
        Random random = new Random(spreadBits);
        List<Long> segments = new ArrayList<>();
        long stored = 0;
        long added = 0;
        long rewritten = 0;
        while (added < 5 * retained) {
            long batch = 1L << (24 - random.nextInt(spreadBits + 1));
            segments.add(batch);
            added += batch;
            stored += batch;
            if (stored - segments.get(0) >= retained) {
                stored -= segments.remove(0);
            }
            for (Optional<MergePolicy.Choice> choice = MergePolicy.chooseWindowed(sizes(segments), catchingUp, stored);
                    choice.isPresent();
                    choice = MergePolicy.chooseWindowed(sizes(segments), catchingUp, stored)) {
                List<Long> inputs =
                        segments.subList(choice.get().from(), choice.get().to());
                long merged = inputs.stream().mapToLong(size -> size).sum();
                assertThat(inputs).hasSizeGreaterThan(1);
                assertThat(merged).isLessThanOrEqualTo(stored / 4);
                inputs.clear();
                inputs.add(merged);
                rewritten += merged;
            }
            assertThat(segments.size()).isLessThan(MergeScheduler.SEGMENTS_MAX - MergePolicy.WIDTH);
        }
        assertThat((double) rewritten / (double) added).isBetween(1.0, 8.0);
    }

    private static long[] sizes(List<Long> segments) {
        return segments.stream().mapToLong(size -> size).toArray();
    }

    private static Optional<MergePolicy.Choice> choose(List<Long> sizes, boolean catchingUp) {
        return MergePolicy.choose(sizes(sizes), catchingUp, MergePolicy.WIDEST);
    }
}
