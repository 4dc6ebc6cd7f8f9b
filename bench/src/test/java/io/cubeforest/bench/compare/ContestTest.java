package io.cubeforest.bench.compare;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.cubeforest.bench.contenders.Forest;
import io.cubeforest.bench.harness.Mismatch;
import io.cubeforest.bench.harness.Report;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.peers.ClickHouse;
import io.cubeforest.bench.peers.PeerProcess;
import io.cubeforest.bench.workload.Sale;
import io.cubeforest.bench.workload.Tpch;
import io.cubeforest.error.CubeforestException;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class ContestTest {
    private static final List<Sale> SALES = Tpch.sales(0.001);

    @Test
    void theStoreAndItsPeersAgree(@TempDir Path directory) throws Exception {
        Path chart = directory.resolve("ratios.svg");
        StringWriter out = new StringWriter();

        contest(
                        "--scale=0.001",
                        "--rounds=1",
                        "--only=rocksdb,duckdb,summaries,btree,events,tuned,leaves,upsert",
                        "--json",
                        "--chart=" + chart)
                .run(new PrintWriter(out), new PrintWriter(new StringWriter()));

        List<String> lines = out.toString().lines().toList();
        assertThat(new ObjectMapper().readTree(lines.get(lines.size() - 1)).fieldNames())
                .toIterable()
                .contains(
                        "ingest_vs_rocksdb",
                        "point_vs_duckdb",
                        "rollup_vs_duckdb",
                        "top10_vs_duckdb",
                        "point_with_events_vs_full",
                        "scan_vs_duckdb",
                        "leaf_8_point_us",
                        "tuned_vs_duckdb",
                        "upsert_vs_append",
                        "summaries_point_us",
                        "btree_point_us")
                .doesNotContain("rpc_vs_echo");
        assertThat(DocumentBuilderFactory.newInstance()
                        .newDocumentBuilder()
                        .parse(chart.toFile())
                        .getElementsByTagName("circle")
                        .getLength())
                .isEqualTo(4);
    }

    @Test
    @EnabledIfSystemProperty(named = "postgres", matches = ".*")
    void theDashboardGetsPostgresAnswers() throws Exception {
        StringWriter out = new StringWriter();
        contest("--scale=0.001", "--rounds=1", "--only=postgres")
                .run(new PrintWriter(out), new PrintWriter(new StringWriter()));

        assertThat(out.toString()).contains("All answers agree", "dashboard_vs_postgres", "pg_point_vs_select_one");
    }

    @Test
    @EnabledIfSystemProperty(named = "peers", matches = ".*")
    void pinotClickHouseAndTheCommandsGetOurAnswers() throws Exception {
        StringWriter out = new StringWriter();
        contest("--scale=0.001", "--rounds=1", "--only=pinot,clickhouse,load,members")
                .run(new PrintWriter(out), new PrintWriter(new StringWriter()));

        assertThat(out.toString())
                .contains(
                        "All answers agree",
                        "rollup_vs_pinot",
                        "ingest_vs_clickhouse_views",
                        "top10_vs_clickhouse_raw",
                        "load_vs_duckdb",
                        "new_members_vs_known");
    }

    @Test
    @EnabledIfSystemProperty(named = "peers", matches = ".*")
    void aRollUpThatDiffersFromClickHouseFailsTheRun() throws Exception {
        assertThat(PeerProcess.install(ClickHouse.NAME)).isTrue();
        try (Arena arena = arena()) {
            Forest.ingest(arena.store(), Tpch.batches(SALES.subList(1, SALES.size()), 1_000));

            assertThatThrownBy(() -> PeerParts.clickhouse(arena))
                    .isInstanceOf(Mismatch.class)
                    .hasMessageContaining("GROUP BY mon");
        }
    }

    @Test
    void aLostEventFailsTheRun() throws Exception {
        try (Arena arena = arena()) {
            Forest.ingest(arena.store(), Tpch.batches(SALES.subList(1, SALES.size()), 1_000));
            try (Forest forest = new Forest(arena.store())) {
                assertThatThrownBy(() -> arena.points("store", SALES, forest::point))
                        .isInstanceOf(Mismatch.class)
                        .hasMessageStartingWith("store answers");
            }
        }
    }

    @Test
    void aRollUpThatDiffersFromDuckDbFailsTheRun() throws Exception {
        try (Arena arena = arena()) {
            Forest.ingest(arena.store(), Tpch.batches(SALES.subList(1, SALES.size()), 1_000));
            assertThatThrownBy(() -> StoreParts.duckdb(arena))
                    .isInstanceOf(Mismatch.class)
                    .hasMessageContaining("GROUP BY");
        }
    }

    @Test
    void mistakesAreRefusedBeforeAnythingRuns() {
        PrintWriter unused = new PrintWriter(new StringWriter());
        for (String mistake : List.of("--scale=0", "--rounds=0", "--only=retail", "--chart=no/such/directory.svg")) {
            assertThatThrownBy(() -> contest(mistake).run(unused, unused))
                    .isInstanceOf(CubeforestException.class)
                    .hasMessageContaining("must");
        }
    }

    private static Arena arena() throws IOException {
        return new Arena(0.001, Timing.forScale(0.001, 1), new Report(new PrintWriter(new StringWriter())));
    }

    private static Contest contest(String... args) {
        return CommandLine.populateCommand(new Contest(), args);
    }
}
