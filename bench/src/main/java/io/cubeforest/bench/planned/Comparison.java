package io.cubeforest.bench.planned;

import io.cubeforest.bench.harness.Scratch;
import io.cubeforest.cube.Cube;
import io.cubeforest.planner.Plan;
import io.cubeforest.planner.Planner;
import io.cubeforest.planner.Sampler;
import io.cubeforest.store.Batch;
import io.cubeforest.store.BatchEvents;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import io.cubeforest.store.StoreWriter;
import java.io.IOException;
import java.util.List;

/** The full forest and the planned one, each built from the same batches. */
record Comparison(Build full, Build planned) {
    /**
     * One forest as built.
     *
     * @param nanos the time to append and commit each batch and to finish the merges that fall due
     * @param bytes the size after compacting
     */
    record Build(Plan plan, long nanos, long bytes) {
        Build faster(Build other) {
            return nanos <= other.nanos ? this : other;
        }

        double sizeError() {
            return (double) plan.bytes().orElseThrow() / (double) bytes - 1;
        }
    }

    /** Builds the two in turn, so that both meet the same load, and keeps the fastest round of each. */
    static Comparison run(List<Batch> batches, long maxSearchCost, int rounds) throws IOException {
        Cube cube = batches.get(0).cube();
        Sampler sampler = Sampler.ofEvents(cube, batches.get(0).size());
        batches.forEach(batch -> sampler.add(new BatchEvents(batch)));
        Planner planner = new Planner(sampler.statistics());
        Build full = build(planner.price(cube.forest()), batches);
        Build planned = build(planner.cheapest(maxSearchCost), batches);
        for (int round = 1; round < rounds; round++) {
            full = full.faster(build(full.plan(), batches));
            planned = planned.faster(build(planned.plan(), batches));
        }
        return new Comparison(full, planned);
    }

    private static Build build(Plan plan, List<Batch> batches) throws IOException {
        try (Scratch scratch = new Scratch();
                StoreWriter writer =
                        StoreWriter.open(scratch.directory(), plan.template().cube())) {
            long start = System.nanoTime();
            for (Batch batch : batches) {
                writer.append(batch);
                writer.commit(writer.progress().plusAccepted(batch.size()));
            }
            writer.awaitMerges();
            long nanos = System.nanoTime() - start;
            writer.compact();
            try (StoreReader reader = StoreReader.open(scratch.directory());
                    Snapshot snapshot = reader.snapshot()) {
                return new Build(plan, nanos, snapshot.bytes());
            }
        }
    }
}
