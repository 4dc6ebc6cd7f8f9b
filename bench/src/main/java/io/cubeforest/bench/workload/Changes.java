package io.cubeforest.bench.workload;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.cube.Cube;
import io.cubeforest.store.Batch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** One record for each sale. Four in five insert it; the others update a random earlier key to it, or delete that key. */
public final class Changes {
    private static final int CHANGING_ONE_IN = 5;

    private final List<Sale> sales;

    /** For each record: its key, and whether it deletes. */
    private final int[] keys;

    private final BitSet deletes = new BitSet();

    /** For each key: the record that it has in the end, or -1. */
    private final int[] lastRecords;

    public Changes(List<Sale> sales) {
        Random random = new Random(1);
        int[] last = new int[sales.size()];
        int keyCount = 0;
        this.sales = sales;
        this.keys = new int[sales.size()];
        for (int record = 0; record < keys.length; record++) {
            boolean changing = keyCount > 0 && random.nextInt(CHANGING_ONE_IN) == 0;
            keys[record] = changing ? random.nextInt(keyCount) : keyCount++;
            deletes.set(record, changing && random.nextBoolean());
            last[keys[record]] = deletes.get(record) ? -1 : record;
        }
        this.lastRecords = Arrays.copyOf(last, keyCount);
    }

    public List<Batch> batches(Cube cube, int batchSize) {
        List<Batch> batches = new ArrayList<>();
        for (int record = 0; record < keys.length; record++) {
            if (record % batchSize == 0) {
                batches.add(new Batch(cube, batchSize));
            }
            Batch batch = batches.get(batches.size() - 1);
            if (!deletes.get(record)) {
                Tpch.add(sales.get(record), batch);
            }
            batch.changes().replace(key(keys[record]), deletes.get(record) ? 0 : 1, 0, record);
        }
        return batches;
    }

    public static byte[] key(int key) {
        return Integer.toString(key).getBytes(UTF_8);
    }

    /** Returns the keys that are left in the end. */
    public IntStream keysLeft() {
        return IntStream.range(0, lastRecords.length).filter(key -> lastRecords[key] >= 0);
    }

    /** Returns the sale that such a key has. */
    public Sale sale(int key) {
        return sales.get(lastRecords[key]);
    }
}
