package io.cubeforest.bench.compare;

import com.google.common.collect.Lists;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.kafka.Broker;
import io.cubeforest.bench.kafka.OrderAvro;
import io.cubeforest.bench.kafka.SaleProtobuf;
import io.cubeforest.bench.workload.Sale;
import io.cubeforest.bench.workload.Tpch;
import io.cubeforest.bench.workload.Truth;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The pipeline on the same events as flat Avro, as Avro orders of four lines, and as Protobuf. */
final class FeedPart {
    private static final int LINES = 4;

    private record Contender(String key, Cube cube, Broker.Filled practice, Broker.Filled all) {}

    private FeedPart() {}

    static void run(Arena arena) throws IOException, InterruptedException {
        Broker broker = arena.broker();
        List<Sale> sales = inOrders(arena.sales);
        List<Sale> tenth = Arena.practice(sales);
        int orderId = broker.register("orders-value", "AVRO", OrderAvro.SCHEMA);
        int protobufId = broker.register("protobuf-value", "PROTOBUF", SaleProtobuf.SCHEMA);
        Map<String, Function<List<Sale>, Stream<byte[]>>> feeds = new LinkedHashMap<>();
        feeds.put("flat", some -> some.stream().map(broker::encode));
        feeds.put(
                "orders", some -> Lists.partition(some, LINES).stream().map(lines -> OrderAvro.encode(lines, orderId)));
        feeds.put("protobuf", some -> some.stream().map(sale -> SaleProtobuf.encode(sale, protobufId)));
        List<Contender> contenders = new ArrayList<>();
        feeds.forEach((name, records) -> contenders.add(new Contender(
                name + "_events_per_s",
                name.equals("orders")
                        ? CubeFile.parse("source: {each: lines}\n" + CubeFile.format(Tpch.CUBE), "the orders' cube")
                        : Tpch.CUBE,
                broker.fill(name + "-practice", records.apply(tenth), tenth.size()),
                broker.fill(name, records.apply(sales), sales.size()))));

        Truth ofTenth = Truth.of(tenth, Math.min(Arena.POINTS, tenth.size()));
        Truth truth = Truth.of(sales, Math.min(Arena.POINTS, sales.size()));
        for (Contender contender : contenders) {
            ServiceParts.ingest(broker, contender.practice(), contender.cube(), ofTenth);
        }
        // They take turns, so that a slow spell of the machine falls on all alike.
        double[][] rates = new double[contenders.size()][arena.timing.rounds()];
        for (int round = 0; round < arena.timing.rounds(); round++) {
            for (int i = 0; i < rates.length; i++) {
                rates[i][round] = ServiceParts.ingest(
                        broker, contenders.get(i).all(), contenders.get(i).cube(), truth);
            }
        }
        for (int i = 0; i < rates.length; i++) {
            arena.report.put(contenders.get(i).key(), Timing.median(rates[i]), arena.basis(sales));
        }
        arena.report.ratio("orders_vs_flat", "orders_events_per_s", "flat_events_per_s");
        arena.report.ratio("protobuf_vs_avro", "protobuf_events_per_s", "flat_events_per_s");
    }

    /** Gives each run of four sales the customer of its first. */
    private static List<Sale> inOrders(List<Sale> sales) {
        return IntStream.range(0, sales.size())
                .mapToObj(i -> {
                    Sale line = sales.get(i);
                    Sale first = sales.get(i - i % LINES);
                    return new Sale(
                            line.shipDay(),
                            line.supplier(),
                            first.nation(),
                            first.customer(),
                            line.part(),
                            line.priceCents());
                })
                .toList();
    }
}
