package io.cubeforest.bench.pinot;

import com.google.common.util.concurrent.MoreExecutors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import org.apache.pinot.common.metrics.ServerMetrics;
import org.apache.pinot.core.operator.blocks.InstanceResponseBlock;
import org.apache.pinot.core.plan.maker.InstancePlanMakerImplV2;
import org.apache.pinot.core.query.request.context.QueryContext;
import org.apache.pinot.segment.local.indexsegment.immutable.ImmutableSegmentLoader;
import org.apache.pinot.segment.local.segment.creator.impl.SegmentIndexCreationDriverImpl;
import org.apache.pinot.segment.spi.SegmentContext;
import org.apache.pinot.segment.spi.creator.SegmentGeneratorConfig;
import org.apache.pinot.spi.config.table.StarTreeIndexConfig;
import org.apache.pinot.spi.config.table.TableConfig;
import org.apache.pinot.spi.config.table.TableType;
import org.apache.pinot.spi.utils.ReadMode;
import org.apache.pinot.spi.utils.builder.TableConfigBuilder;

/** Sealed segments of sales, and the plans that a Pinot server runs over them on its worker threads. */
final class StarTreeTable {
    private final InstancePlanMakerImplV2 planner = new InstancePlanMakerImplV2();
    private final List<SegmentContext> segments = new ArrayList<>();
    private final ExecutorService caller = MoreExecutors.newDirectExecutorService();
    private final ExecutorService workers;

    StarTreeTable(ExecutorService workers) {
        this.workers = workers;
    }

    /** Returns a star-tree of the count and the sum, which splits by these columns in their order. */
    static StarTreeIndexConfig tree(List<String> columns, int leafRecordsMax) {
        return new StarTreeIndexConfig(columns, null, List.of("COUNT__*", "SUM__price"), null, leafRecordsMax);
    }

    /** Makes these rows the table's, in so many segments, which are built at the same time. */
    void build(List<Object[]> rows, int count, List<StarTreeIndexConfig> trees, Path directory)
            throws IOException, InterruptedException, ExecutionException {
        TableConfig table = new TableConfigBuilder(TableType.OFFLINE)
                .setTableName("sales")
                .setNoDictionaryColumns(List.of("price"))
                .setStarTreeIndexConfigs(trees)
                .build();
        Files.createDirectories(directory); // Pinot fails if two of its builders race to make it.
        List<Callable<SegmentContext>> builds = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            SaleRows share = new SaleRows(rows.subList(
                    rows.size() / count * i, i == count - 1 ? rows.size() : rows.size() / count * (i + 1)));
            Path segment = directory.resolve("sales_" + i);
            builds.add(() -> buildSegment(table, share, segment));
        }
        segments.forEach(old -> old.getIndexSegment().destroy());
        segments.clear();
        for (Future<SegmentContext> built : workers.invokeAll(builds)) {
            segments.add(built.get());
        }
    }

    private static SegmentContext buildSegment(TableConfig table, SaleRows rows, Path segment) throws Exception {
        SegmentGeneratorConfig config = new SegmentGeneratorConfig(table, SaleRows.SCHEMA);
        config.setOutDir(segment.resolveSibling("").toString());
        config.setSegmentName(segment.getFileName().toString());
        config.setOnHeap(true);
        SegmentIndexCreationDriverImpl builder = new SegmentIndexCreationDriverImpl();
        builder.init(config, rows);
        builder.build();
        return new SegmentContext(ImmutableSegmentLoader.load(segment.toFile(), ReadMode.mmap));
    }

    /** A server hands each query to a worker. An {@code inline} one is spared that, and stays on this thread. */
    List<Object[]> query(QueryContext query, boolean inline) throws TimeoutException {
        InstanceResponseBlock response = planner.makeInstancePlan(
                        segments, query, inline ? caller : workers, ServerMetrics.get())
                .execute();
        List<Object[]> rows = response.getRows();
        if (rows == null || !response.getExceptions().isEmpty()) {
            throw new IllegalStateException("the query failed: " + response.getExceptions());
        }
        return rows;
    }
}
