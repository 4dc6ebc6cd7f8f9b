package io.cubeforest.bench.kafka;

import io.cubeforest.bench.workload.Grain;
import io.cubeforest.bench.workload.Point;
import io.cubeforest.bench.workload.Sale;
import io.cubeforest.bench.workload.Total;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.util.Utf8;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** Adds each sale to its 24 groups. A partition keeps totals of its own, which spares Streams a shuffle. */
final class RollupProcessor extends ContextualProcessor<byte[], byte[], Void, Void> {
    static final String STORE = "rollups";

    private final SaleAvro avro = new SaleAvro();
    private final Broker.Filled source;
    private final AtomicLong firstRecordNanos;

    RollupProcessor(Broker.Filled source, AtomicLong firstRecordNanos) {
        this.source = source;
        this.firstRecordNanos = firstRecordNanos;
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
        if (firstRecordNanos.get() == 0) {
            firstRecordNanos.compareAndSet(0, System.nanoTime());
        }
        KeyValueStore<Bytes, byte[]> store = context().getStateStore(STORE);
        GenericRecord sale = avro.decode(record.value());
        long cents = SaleAvro.cents(sale);
        for (Grain grain : Grain.ALL) {
            Bytes key = key(grain, (Integer) sale.get(0), (Utf8) sale.get(1), (Utf8) sale.get(2), (Utf8) sale.get(3));
            Total old = total(store.get(key));
            store.put(
                    key,
                    ByteBuffer.allocate(12)
                            .putInt((int) old.count() + 1)
                            .putLong(old.sum() + cents)
                            .array());
        }
        // Otherwise the clock would run on, idle, until the next commit is due.
        if (context().recordMetadata().orElseThrow().offset() + 1
                == source.endOffset(context().taskId().partition())) {
            context().commit();
        }
    }

    static Bytes key(Point point) {
        Sale sale = point.sale();
        return key(
                point.grain(),
                sale.shipDay(),
                new Utf8(sale.supplier().name()),
                new Utf8(sale.nation().name()),
                new Utf8(sale.customer().name()));
    }

    /** Holds only the finest member of each dimension. Suppliers' names are all of one length. */
    private static Bytes key(Grain grain, int day, Utf8 supplier, Utf8 nation, Utf8 customer) {
        Utf8 buyer = grain.buyer() == 1 ? nation : customer;
        int supplierBytes = grain.supplier() ? supplier.getByteLength() : 0;
        int buyerBytes = grain.buyer() > 0 ? buyer.getByteLength() : 0;
        return Bytes.wrap(ByteBuffer.allocate(3 + supplierBytes + buyerBytes)
                .put((byte) grain.index())
                .putShort((short) grain.period(day))
                .put(supplier.getBytes(), 0, supplierBytes)
                .put(buyer.getBytes(), 0, buyerBytes)
                .array());
    }

    static Total total(byte @Nullable [] value) {
        if (value == null) {
            return Total.NONE;
        }
        ByteBuffer fields = ByteBuffer.wrap(value);
        return new Total(fields.getInt(), fields.getLong());
    }
}
