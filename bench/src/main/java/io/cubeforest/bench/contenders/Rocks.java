package io.cubeforest.bench.contenders;

import io.cubeforest.bench.harness.Scratch;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.workload.Grain;
import io.cubeforest.bench.workload.Point;
import io.cubeforest.bench.workload.Sale;
import io.cubeforest.bench.workload.Tally;
import io.cubeforest.bench.workload.Total;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.CompressionType;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.UInt64AddOperator;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/**
 * Every roll-up in RocksDB, added up by its native merge operator. A key is 8 bytes, as if a dictionary came free.
 * A value packs the count and the sum into one integer, which does the work of a custom operator in C++.
 */
public final class Rocks implements AutoCloseable {
    /** The most sales whose count and sum fit in one value. */
    public static final int SALES_MAX = 1_000_000;

    private static final int COUNT_BITS = 20;

    static {
        RocksDB.loadLibrary();
    }

    private final Scratch scratch = new Scratch();
    private final UInt64AddOperator add = new UInt64AddOperator();
    private final BloomFilter bloom = new BloomFilter(10);
    private final LRUCache cache = new LRUCache(512L << 20);
    private final Options options = new Options()
            .setCreateIfMissing(true)
            .setMergeOperator(add)
            .setWriteBufferSize(128L << 20)
            .setMaxWriteBufferNumber(4)
            .setAllowConcurrentMemtableWrite(false) // A lone writer then inserts sorted keys without searching.
            .setMaxBackgroundJobs(Math.max(2, Runtime.getRuntime().availableProcessors()))
            .setCompressionType(CompressionType.NO_COMPRESSION)
            .setTableFormatConfig(
                    new BlockBasedTableConfig().setFilterPolicy(bloom).setBlockCache(cache));
    private final RocksDB db;

    /** Sales as sorted batches that hold each group once. They are made before the clock starts. */
    public record Prepared(List<WriteBatch> batches, int events) implements AutoCloseable {
        public static Prepared of(List<Sale> sales) {
            List<WriteBatch> batches = new ArrayList<>();
            for (int from = 0; from < sales.size(); from += Forest.BATCH_SIZE) {
                batches.add(aggregate(sales.subList(from, Math.min(sales.size(), from + Forest.BATCH_SIZE))));
            }
            return new Prepared(batches, sales.size());
        }

        @Override
        public void close() {
            batches.forEach(WriteBatch::close);
        }
    }

    public Rocks() throws IOException, RocksDBException {
        this.db = RocksDB.open(options, scratch.directory().toString());
    }

    public static String version() {
        return RocksDB.rocksdbVersion().toString();
    }

    /** Syncs each batch, waits for the flushes and compactions that fall due, and returns the events a second. */
    public double ingest(Prepared prepared) throws RocksDBException, InterruptedException {
        try (WriteOptions synced = new WriteOptions()) {
            synced.setSync(true);
            long start = System.nanoTime();
            for (WriteBatch batch : prepared.batches()) {
                db.write(synced, batch);
            }
            while (db.getLongProperty("rocksdb.num-immutable-mem-table")
                            + db.getLongProperty("rocksdb.compaction-pending")
                            + db.getLongProperty("rocksdb.num-running-compactions")
                    > 0) {
                Thread.sleep(5);
            }
            return prepared.events() / Timing.secondsSince(start);
        }
    }

    public Total point(Point point) {
        try {
            byte[] value =
                    db.get(ByteBuffer.allocate(Long.BYTES).putLong(point.key()).array());
            long packed = value == null
                    ? 0
                    : ByteBuffer.wrap(value).order(ByteOrder.LITTLE_ENDIAN).getLong();
            return new Total(packed & ((1 << COUNT_BITS) - 1), packed >>> COUNT_BITS);
        } catch (RocksDBException e) {
            throw new IllegalStateException(e);
        }
    }

    private static WriteBatch aggregate(List<Sale> sales) {
        WriteBatch batch = new WriteBatch();
        ByteBuffer key = ByteBuffer.wrap(new byte[Long.BYTES]);
        ByteBuffer value = ByteBuffer.wrap(new byte[Long.BYTES]).order(ByteOrder.LITTLE_ENDIAN);
        for (Grain grain : Grain.ALL) {
            Tally tally = new Tally(sales.size());
            for (Sale sale : sales) {
                long group = grain.key(sale);
                tally.open(group);
                tally.add(group, sale.priceCents());
            }
            for (long group : tally.sortedKeys()) {
                Total total = tally.total(group);
                try {
                    batch.merge(
                            key.putLong(0, group).array(),
                            value.putLong(0, total.sum() << COUNT_BITS | total.count())
                                    .array());
                } catch (RocksDBException e) {
                    throw new IllegalStateException(e);
                }
            }
        }
        return batch;
    }

    @Override
    public void close() throws IOException {
        try (scratch;
                add;
                bloom;
                cache;
                options) {
            db.close();
        }
    }
}
