package io.cubeforest.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.progress.Progress;
import io.cubeforest.rollup.Filter;
import java.util.List;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.Test;

/** A search starts from where a key would be among even keys, and has to recover wherever they are not. */
class PointQueryTest {
    private static final int SKUS = 4000;
    private static final Cube CUBE = CubeFile.parse(
            "{name: t, dimensions: [{name: place, levels: [shop]}, {name: goods, levels: [sku]}], measures: [{name: amount}]}",
            "test");
    private static final List<IntPredicate> STOCKS = List.of(
            sku -> true,
            sku -> sku < 900,
            sku -> sku >= SKUS - 700,
            sku -> sku < 300 || sku >= SKUS - 300,
            sku -> sku % 3 == 0,
            sku -> sku > 1500 && sku < 2500,
            sku -> sku == 2000);

    @Test
    void everyKeyIsFoundOrMissedRightlyAmongUnevenSiblings() {
        Batch batch = new Batch(CUBE, STOCKS.size() * SKUS);
        for (int shop = 0; shop < STOCKS.size(); shop++) {
            for (int sku = 0; sku < SKUS; sku++) {
                if (STOCKS.get(shop).test(sku)) {
                    batch.setInteger(CUBE.level("shop"), shop)
                            .setInteger(CUBE.level("sku"), sku)
                            .setUnscaled(CUBE.measure("amount"), amount(shop, sku))
                            .add();
                }
            }
        }
        SimulatedDisk disk = new SimulatedDisk();
        try (StoreWriter writer = StoreWriter.open(disk, CUBE, Runnable::run)) {
            writer.append(batch);
            writer.commit(Progress.NONE);
        }
        try (StoreReader reader = new StoreReader(disk);
                Snapshot snapshot = reader.snapshot()) {
            for (int shop = 0; shop < STOCKS.size(); shop++) {
                for (int sku = 0; sku < SKUS; sku++) {
                    assertThat(Sales.sum(snapshot, Filter.and(Filter.equal("shop", shop), Filter.equal("sku", sku))))
                            .as("shop %d, sku %d", shop, sku)
                            .isEqualTo(STOCKS.get(shop).test(sku) ? amount(shop, sku) : 0);
                }
            }
        }
    }

    private static long amount(int shop, int sku) {
        return 1 + (long) shop * SKUS + sku;
    }
}
