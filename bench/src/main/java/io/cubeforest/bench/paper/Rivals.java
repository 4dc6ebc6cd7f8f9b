package io.cubeforest.bench.paper;

import static java.util.Objects.requireNonNull;

import io.cubeforest.bench.btree.BTreeForest;
import io.cubeforest.bench.harness.Scratch;
import io.cubeforest.bench.workload.Sale;
import io.cubeforest.bench.workload.Total;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.ReadCounts;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import io.cubeforest.store.StoreWriter;
import io.cubeforest.template.Template;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The paper's B-tree and a store, given the same forest and the same sales. */
final class Rivals implements AutoCloseable {
    private final Design design;
    private final BTreeForest baseline;
    private final Scratch scratch = new Scratch();
    private final StoreWriter writer;

    /** What inserting cost: the B-tree's pages read and written, and the store's bytes written. */
    record Writes(long transfers, long storeBytes) {}

    /** What a query cost: the B-tree's pages, and the store's blocks. */
    record Reads(Total total, long transfers, long storeBlocks) {}

    Rivals(Design design) throws IOException {
        this.design = design;
        this.baseline = new BTreeForest(Template.of(design.cube()));
        this.writer = StoreWriter.open(scratch.directory(), design.cube());
    }

    /** Inserts the sales, and then compacts the store, so that its cost includes every merge. */
    Writes build(List<Sale> sales, int batchSize) {
        long before = writer.bytesWritten();
        long transfers = insert(sales, batchSize).transfers();
        writer.compact();
        return new Writes(transfers, writer.bytesWritten() - before);
    }

    Writes insert(List<Sale> sales, int batchSize) {
        long before = writer.bytesWritten();
        design.batches(sales, batchSize, batch -> {
            writer.append(batch);
            writer.commit(writer.progress().plusAccepted(batch.size()));
        });
        return new Writes(baseline.insert(design.relation(sales), batchSize), writer.bytesWritten() - before);
    }

    /** Asks both, and fails if their answers differ. */
    List<Reads> ask(List<PointQuery> queries) {
        try (StoreReader reader = StoreReader.open(scratch.directory());
                Snapshot snapshot = reader.snapshot()) {
            return queries.stream().map(query -> ask(query, snapshot)).toList();
        }
    }

    private Reads ask(PointQuery query, Snapshot snapshot) {
        BTreeForest.Answer answer = baseline.query(query.point(design.cube()));
        List<Total> totals = new ArrayList<>();
        ReadCounts counts = snapshot.rollUp(
                new Rollup(query.filter(), List.of(), List.of("price")),
                Budget.DEFAULT,
                groups -> totals.add(new Total(
                        groups.count(0),
                        requireNonNull(groups.sum(0, 0)).unscaledValue().longValueExact())));
        Total total = totals.stream().reduce(Total.NONE, Total::plus);
        if (!total.equals(answer.total())) {
            throw new IllegalStateException("on %s for %s, the B-tree has %s and the store has %s"
                    .formatted(design.name(), query, answer.total(), total));
        }
        return new Reads(total, answer.transfers(), counts.blocks());
    }

    long baselineBytes() {
        return baseline.bytes();
    }

    long storeBytes() {
        try (StoreReader reader = StoreReader.open(scratch.directory());
                Snapshot snapshot = reader.snapshot()) {
            return snapshot.bytes();
        }
    }

    @Override
    public void close() throws IOException {
        writer.close();
        scratch.close();
    }
}
