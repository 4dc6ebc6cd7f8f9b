package io.cubeforest.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.cubeforest.service.TestServer;
import io.cubeforest.service.TestStore;
import io.cubeforest.service.tuning.TuningReport;
import io.cubeforest.service.tuning.TuningRequest;
import io.cubeforest.tuning.Proposal;
import io.cubeforest.tuning.Question;
import io.cubeforest.tuning.TuningBudget;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClusterTuningTest {
    private static final String CUBE = TestStore.SALES + "keep_events: true\nforest: {size_budget: 0}\n";
    private static final String BY_PRODUCT =
            "SELECT product, sum(amount) FROM sales WHERE region = 'r1' GROUP BY product ORDER BY 1";

    @Test
    void countsAQueryOnceAndTunesEveryShardThatHasEvents(@TempDir Path directory) throws IOException {
        try (TestCluster cluster = new TestCluster(directory, 3, CUBE, TestServer.MEMORY_BYTES)) {
            String[] events = IntStream.range(0, 20_000)
                    .mapToObj(n -> "2024-01-%02d|r%d|p%d|%d|%d".formatted(1 + n % 27, n % 5, n % 7, n % 7, n))
                    .toArray(String[]::new);
            List<TestCluster.Node> nodes = List.of(
                    cluster.start(TestCluster.HOME, 0, 3, CUBE).add(events),
                    cluster.start(TestCluster.HOME, 1, 3, CUBE).add(events),
                    cluster.start(TestCluster.HOME, 2, 3, CUBE));
            cluster.awaitLevelWith(nodes);
            nodes.forEach(node -> node.store.writer.close());
            String before = cluster.ask(BY_PRODUCT);
            cluster.ask(BY_PRODUCT);
            assertThat(cluster.tuning().workload().questions())
                    .filteredOn(question -> !question.filters().isEmpty())
                    .extracting(Question::shape, question -> Math.round(question.count()))
                    .containsExactly(tuple("totals by product where region", 2L));

            TuningReport.Advice advice = cluster.tuning()
                    .tune(new TuningRequest(TuningBudget.DEFAULT, TuningRequest.Action.APPLY), () -> {})
                    .proposal();

            assertThat(advice.applied()).isTrue();
            assertThat(advice.nodes(Proposal.Change.ADDED))
                    .extracting(Proposal.NodeForecast::path, Proposal.NodeForecast::entries)
                    .contains(tuple("region/product", 70L));
            for (TestCluster.Node node : nodes.subList(0, 2)) {
                assertThat(node.store.ask("EXPLAIN " + BY_PRODUCT)).contains("region/product");
            }
            assertThat(cluster.ask(BY_PRODUCT)).isEqualTo(before);
        }
    }
}
