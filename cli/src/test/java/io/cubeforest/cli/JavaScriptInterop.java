package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cubeforest.formats.decode.RecordReader;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks our wire format against Confluent's own serializers. It needs {@code npm install} in {@code interop}. */
class JavaScriptInterop {
    private static final Path CUBE = Path.of("../schemas/src/main/resources/io/cubeforest/schemas/sales.yaml");
    private static final ObjectMapper JSON = new ObjectMapper();

    private final KafkaFixture kafka = KafkaFixture.shared();
    private final String topic = kafka.newTopic(1);

    @TempDir
    private Path directory;

    private String node(String script, String input, String... more) throws Exception {
        List<String> command = new ArrayList<>(
                List.of("node", "../interop/" + script, kafka.bootstrapServers(), kafka.registryUrl(), topic));
        command.addAll(List.of(more));
        Path out = directory.resolve("out");
        Path err = directory.resolve("err");
        Process node = new ProcessBuilder(command)
                .redirectInput(Files.writeString(directory.resolve("in"), input).toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile())
                .start();
        try {
            assertThat(node.waitFor(CubeforestProcess.PATIENCE.toSeconds(), TimeUnit.SECONDS))
                    .isTrue();
            assertThat(node.exitValue()).as(Files.readString(err)).isZero();
            return Files.readString(out);
        } finally {
            node.destroyForcibly();
        }
    }

    @Test
    void ingestCountsWhatConfluentsSerializersWrite() throws Exception {
        Random random = new Random(5);
        StringBuilder sales = new StringBuilder();
        Map<String, BigDecimal> totals = new TreeMap<>();
        for (int i = 0; i < 300; i++) {
            // Past 2^53, where an amount that went through a double would show it.
            BigDecimal amount = BigDecimal.valueOf(random.nextLong() >> random.nextInt(5, 60), 2);
            Instant time = Instant.parse("2024-02-28T00:00:00Z").plusMillis(random.nextInt(3 * 86_400_000));
            String city = random.nextBoolean() ? "Köln" : "東京";
            totals.merge(time.toString().substring(0, 10) + "," + city, amount, BigDecimal::add);
            sales.append("""
                    {"id":"%d","sold_at":%d,"country":"x","city":"%s","store":"7","category":%s,"sku":"tea","quantity":1,"amount":"%s"}
                    """.formatted(i, time.toEpochMilli(), city, i % 2 == 0 ? "null" : "\"drinks\"", amount));
        }
        Path store = directory.resolve("store");

        node("produce.js", sales.toString());
        CommandResult.run(
                        (Object) kafka.command(topic, "ingest", "--cube", CUBE, "--store", store, "--until-caught-up"))
                .succeeded();

        assertThat(kafka.readAll(topic))
                .filteredOn(record -> record.headers().lastHeader(RecordReader.SCHEMA_HEADER) != null)
                .hasSize(100);
        String answer = CommandResult.run(
                        "query",
                        "--store",
                        store,
                        "--format",
                        "csv",
                        "SELECT day, city, sum(amount) FROM sales GROUP BY day, city")
                .succeeded()
                .out();
        assertThat(answer.lines().skip(1))
                .containsExactlyInAnyOrderElementsOf(totals.entrySet().stream()
                        .map(total -> total.getKey() + "," + total.getValue())
                        .toList());
    }

    @Test
    void ingestCountsTheLinesOfOrdersInProtobufAndJsonSchema() throws Exception {
        Random random = new Random(6);
        StringBuilder orders = new StringBuilder();
        Map<String, BigDecimal> totals = new TreeMap<>();
        for (int i = 0; i < 200; i++) {
            String shop = random.nextBoolean() ? "Köln" : "東京";
            String status = random.nextInt(4) == 0 ? "OPEN" : "PAID";
            String day = "2026-03-0" + random.nextInt(1, 4);
            List<String> lines = new ArrayList<>();
            for (int left = random.nextInt(4); left > 0; left--) {
                BigDecimal price = BigDecimal.valueOf(random.nextLong(1L << 54), 2);
                int quantity = random.nextInt(-1, 4);
                lines.add("{\"sku\":\"tea\",\"quantity\":%d,\"price\":\"%s\"}".formatted(quantity, price));
                if (status.equals("PAID")) {
                    totals.merge(day + "," + shop, price.multiply(BigDecimal.valueOf(quantity)), BigDecimal::add);
                }
            }
            orders.append("{\"shop\":\"%s\",\"soldAt\":\"%sT23:59:59.5Z\",\"status\":\"%s\",\"lines\":%s}\n"
                    .formatted(shop, day, status, lines));
        }
        Path store = directory.resolve("store");
        Path cube = Files.writeString(directory.resolve("cube.yaml"), """
                name: sales
                source: {each: lines, where: "status = 'PAID'"}
                dimensions:
                  - {name: time, type: time, field: sold_at, levels: [day]}
                  - {name: place, levels: [{name: shop, field: $key.shop}]}
                measures: [{name: amount, product: [quantity, price], scale: 2}]
                """);

        node("produce-orders.js", orders.toString());
        CommandResult ingest = CommandResult.run(
                        (Object) kafka.command(topic, "ingest", "--cube", cube, "--store", store, "--until-caught-up"))
                .succeeded();

        assertThat(ingest.err()).contains(" 0 set aside");
        String answer = CommandResult.run(
                        "query",
                        "--store",
                        store,
                        "--format",
                        "csv",
                        "SELECT day, shop, sum(amount) FROM sales GROUP BY day, shop")
                .succeeded()
                .out();
        assertThat(answer.lines().skip(1))
                .containsExactlyInAnyOrderElementsOf(totals.entrySet().stream()
                        .map(total -> total.getKey() + "," + total.getValue())
                        .toList());
    }

    @Test
    void confluentsDeserializerReadsWhatPublishWrites() throws Exception {
        Path file = Files.writeString(directory.resolve("sales.csv"), """
                sold_at,country,city,store,category,sku,quantity,amount
                2024-03-01T13:00:00Z,DE,Köln,7,drinks,tea,2,19.99
                2024-03-01T13:00:01Z,DE,Bonn,8,,jam,-1,-0.01
                """);
        // kafkajs has no codec for lz4.
        Path gzip = Files.writeString(directory.resolve("kafka.properties"), "compression.type=gzip");
        CommandResult.run((Object) kafka.command(topic, "publish", "--cube", CUBE, "--kafka-config", gzip, file))
                .succeeded();

        List<String> events = new ArrayList<>();
        for (String line : node("consume.js", "", "2").lines().toList()) {
            JsonNode event = JSON.readTree(line);
            events.add(Stream.of("sold_at", "city", "category", "quantity", "amount")
                    .map(field -> event.get(field).asText())
                    .collect(Collectors.joining(" ")));
        }

        assertThat(events).containsExactly("1709298000000 Köln drinks 2 07cf", "1709298001000 Bonn null -1 ff");
    }
}
