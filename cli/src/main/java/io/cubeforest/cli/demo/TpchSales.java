package io.cubeforest.cli.demo;

import io.trino.tpch.Customer;
import io.trino.tpch.CustomerGenerator;
import io.trino.tpch.Distributions;
import io.trino.tpch.LineItem;
import io.trino.tpch.LineItemGenerator;
import io.trino.tpch.Nation;
import io.trino.tpch.NationGenerator;
import io.trino.tpch.Order;
import io.trino.tpch.OrderGenerator;
import io.trino.tpch.Region;
import io.trino.tpch.RegionGenerator;
import io.trino.tpch.TextPool;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.EncoderFactory;

/** TPC-H's line items at scale 0.2, about 1.2 million, as Avro records in Confluent's framing. */
final class TpchSales {
    static final Schema SCHEMA = SchemaBuilder.record("LineItem")
            .namespace("io.cubeforest.demo")
            .fields()
            .name("shipped_on")
            .type(LogicalTypes.date().addToSchema(Schema.create(Schema.Type.INT)))
            .noDefault()
            .requiredString("region")
            .requiredString("nation")
            .requiredString("customer")
            .requiredString("supplier")
            .requiredLong("quantity")
            .name("revenue")
            .type(LogicalTypes.decimal(18, 2).addToSchema(Schema.create(Schema.Type.BYTES)))
            .noDefault()
            .endRecord();

    private static final double SCALE = 0.2;
    // The pool feeds only comments, which no sale has, and would take 300 MB by default.
    private static final int TEXT_POOL_BYTES = 64 << 10;

    private final byte[] prefix;
    private final List<Region> regions = new ArrayList<>();
    private final List<Nation> nations = new ArrayList<>();
    private final List<Customer> customers = new ArrayList<>();
    private final Iterator<Order> orders;
    private final Iterator<LineItem> items;
    private Order order;

    TpchSales(int schemaId) {
        this.prefix = ByteBuffer.allocate(5).put((byte) 0).putInt(schemaId).array();
        Distributions distributions = Distributions.getDefaultDistributions();
        TextPool text = new TextPool(TEXT_POOL_BYTES, distributions);
        new RegionGenerator(distributions, text).forEach(regions::add);
        new NationGenerator(distributions, text).forEach(nations::add);
        new CustomerGenerator(SCALE, 1, 1, distributions, text).forEach(customers::add);
        this.orders = new OrderGenerator(SCALE, 1, 1, distributions, text).iterator();
        this.items = new LineItemGenerator(SCALE, 1, 1, distributions, text).iterator();
        this.order = orders.next();
    }

    boolean hasNext() {
        return items.hasNext();
    }

    byte[] next() throws IOException {
        LineItem item = items.next();
        while (order.getOrderKey() != item.getOrderKey()) {
            order = orders.next();
        }
        Customer customer = customers.get((int) order.getCustomerKey() - 1);
        Nation nation = nations.get((int) customer.getNationKey());
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        bytes.write(prefix);
        Encoder out = EncoderFactory.get().directBinaryEncoder(bytes, null);
        out.writeInt(item.getShipDate());
        out.writeString(regions.get((int) nation.getRegionKey()).getName());
        out.writeString(nation.getName());
        out.writeString(customer.getName());
        out.writeString(String.format(Locale.ROOT, "Supplier#%09d", item.getSupplierKey()));
        out.writeLong(item.getQuantity());
        out.writeBytes(BigInteger.valueOf(item.getExtendedPriceInCents()).toByteArray());
        return bytes.toByteArray();
    }
}
