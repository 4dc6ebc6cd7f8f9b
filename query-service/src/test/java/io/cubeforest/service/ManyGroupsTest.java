package io.cubeforest.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.cube.Cube;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Query;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Groups;
import io.cubeforest.rollup.PathChoice;
import io.cubeforest.rollup.ReadCounts;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.rollup.RollupSource;
import io.cubeforest.store.Snapshot;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Queries over more groups than their memory holds. */
class ManyGroupsTest {
    private static final int CUSTOMERS = 30_000;
    private static final Budget SMALL = new Budget(256 << 10, () -> {});

    private static TestStore store;

    @BeforeAll
    static void open(@TempDir Path directory) {
        store = new TestStore(directory).addCustomers(CUSTOMERS, "tea");
    }

    @AfterAll
    static void close() {
        store.close();
    }

    @Test
    void topRowsAndDistinctCountsNeedNoRoomForTheOthers() {
        assertThat(ask("SELECT customer FROM sales GROUP BY customer ORDER BY sum(amount) DESC LIMIT 2 OFFSET 1"))
                .isEqualTo("29998; 29997");
        assertThat(ask("SELECT customer FROM sales GROUP BY customer ORDER BY count(*) LIMIT 2"))
                .isEqualTo("0; 1");
        assertThat(ask("SELECT DISTINCT customer FROM sales LIMIT 2 OFFSET 100"))
                .isEqualTo("100; 101");
        assertThat(ask("SELECT count(DISTINCT customer) FROM sales")).isEqualTo("30000");
    }

    @Test
    void unorderedRowsStream() {
        List<List<Object>> rows =
                store.result(SMALL, "SELECT DISTINCT customer FROM sales").rows();
        assertThat(rows).hasSize(CUSTOMERS);
        assertThat(rows.stream().distinct()).hasSize(CUSTOMERS);
        assertThat(store.result(SMALL, "SELECT DISTINCT customer FROM sales LIMIT 20000 OFFSET 5")
                        .rows())
                .hasSize(20_000);
        assertThat(store.result(SMALL, "SELECT DISTINCT customer FROM sales OFFSET 5")
                        .rows())
                .hasSize(CUSTOMERS - 5);
    }

    @Test
    void whatMustBeHeldWholeIsRefused() {
        for (String sql : List.of(
                "SELECT customer FROM sales GROUP BY customer ORDER BY 1",
                "SELECT DISTINCT sum(amount) FROM sales GROUP BY customer",
                "SELECT count(DISTINCT region) FROM sales GROUP BY customer")) {
            assertThatThrownBy(() -> ask(sql)).as(sql).hasMessageContaining("memory limit of 256 KiB");
        }
    }

    @Test
    void topRowsDecodeOnlyTheGroupsThatEnterTheHeap() {
        AtomicInteger decoded = new AtomicInteger();
        Query least = Query.builder()
                .select(Expression.level("customer"))
                .groupBy("customer")
                .orderBy(Expression.sum("amount"), Query.Direction.ASCENDING)
                .limit(3)
                .build();
        try (Snapshot snapshot = store.snapshot()) {
            assertThat(TestStore.text(
                            least.run(new CountingSource(snapshot, decoded)).rows()))
                    .isEqualTo("0; 1; 2");
        }
        assertThat(decoded.get()).isBetween(3, CUSTOMERS / 20);
    }

    private static String ask(String sql) {
        return TestStore.text(store.result(SMALL, sql).rows());
    }

    private record CountingSource(RollupSource source, AtomicInteger decoded) implements RollupSource {
        @Override
        public Cube cube() {
            return source.cube();
        }

        @Override
        public List<PathChoice> explain(Rollup rollup, Budget budget) {
            return source.explain(rollup, budget);
        }

        @Override
        public ReadCounts rollUp(Rollup rollup, Budget budget, Consumer<Groups> sink) {
            return source.rollUp(
                    rollup,
                    budget,
                    groups -> sink.accept((Groups) Proxy.newProxyInstance(
                            Groups.class.getClassLoader(),
                            new Class<?>[] {Groups.class},
                            (proxy, method, arguments) -> {
                                decoded.addAndGet(method.getName().equals("value") ? 1 : 0);
                                return method.invoke(groups, arguments);
                            })));
        }
    }
}
