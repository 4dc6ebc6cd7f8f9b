package io.cubeforest.formats.decode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.TextFormat;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.avro.AvroData;
import io.cubeforest.formats.event.UnappliedChangeException;
import io.cubeforest.formats.protobuf.ProtobufSchemas;
import io.cubeforest.formats.registry.FakeRegistry;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.store.Batch;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import io.cubeforest.store.StoreWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Records of each feed go into a real store, whose rows are then spelled "shop count sum". */
class ChangesTest {
    private static final String NORTH = "{'id':1,'shop':'north','amount':10}";
    private static final String SOUTH = "{'id':2,'shop':'south','amount':20}";
    private static final String MOVED = "{'id':1,'shop':'west','amount':12}";

    private final FakeRegistry registry = new FakeRegistry();

    @TempDir
    private Path directory;

    private Cube cube;
    private RecordDecoder decoder;
    private Batch batch;
    private int stores;
    private int schemas;

    @AfterEach
    void stop() {
        registry.close();
    }

    private void given(String source) {
        given(source, "");
    }

    private void given(String source, String prefix) {
        cube = CubeFile.parse(
                "{name: s, keep_events: true, source: {%s}, dimensions: [{name: place, levels: [{name: shop, field: %2$sshop}]}],"
                                .formatted(source, prefix)
                        + " measures: [{name: amount, field: %samount}]}".formatted(prefix),
                "test");
        decoder = new RecordDecoder(cube, new SchemaSources(registry.client(), Map.of()));
        batch = new Batch(cube, 1000);
        stores++;
    }

    private void send(Object key, Object value, String... headers) {
        ConsumerRecord<byte[], byte[]> record = new ConsumerRecord<>("sales", 0, 0, bytes(key), bytes(value));
        for (int i = 0; i < headers.length; i += 2) {
            record.headers().add(headers[i], bytes(headers[i + 1]));
        }
        decoder.decode(record, batch);
    }

    private static byte[] bytes(Object value) {
        return value instanceof String text ? Feeds.json(text) : (byte[]) value;
    }

    private static String debezium(String op, String before, String after) {
        return "{'before':%s,'after':%s,'source':{'table':'orders'},'op':'%s','ts_ms':5}".formatted(before, after, op);
    }

    private byte[] avro(String schema, String json) {
        registry.schema("/schemas/ids/" + ++schemas, schema.replace('\'', '"'));
        return AvroData.framed(schemas, AvroData.encode(schema, json));
    }

    private List<String> rows() {
        Path store = directory.resolve("store" + stores);
        try (StoreWriter writer = StoreWriter.open(store, cube)) {
            writer.append(batch);
            writer.commit(writer.progress());
        }
        batch.clear();
        List<String> rows = new ArrayList<>();
        try (StoreReader reader = StoreReader.open(store);
                Snapshot snapshot = reader.snapshot()) {
            snapshot.rollUp(new Rollup(Filter.ALL, List.of("shop"), List.of("amount")), Budget.DEFAULT, groups -> {
                for (int group = 0; group < groups.size(); group++) {
                    rows.add(groups.value(group, 0) + " " + groups.count(group) + " " + groups.sum(group, 0));
                }
            });
        }
        return rows.stream().sorted().toList();
    }

    private void assertStops(Object key, Object value, String... words) {
        assertThatThrownBy(() -> send(key, value))
                .isInstanceOf(UnappliedChangeException.class)
                .hasMessageContainingAll(words);
        assertThat(batch.isEmpty()).isTrue();
    }

    private void assertBad(Object key, Object value, String reason) {
        assertThatThrownBy(() -> send(key, value))
                .isInstanceOf(BadEventException.class)
                .hasMessageContaining(reason);
        assertThat(batch.isEmpty()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"changes: true", "changes: true, key: id", "changes: true, key: $key", "key: $key.id"})
    void followsDebeziumInJsonAndAvro(String source) {
        for (String prefix : List.of("", "after.")) {
            given(source, prefix);
            send("{'id':1}", debezium("r", null, NORTH));
            send("{'id':2}", debezium("c", null, SOUTH));
            assertThat(rows()).containsExactly("north 1 10", "south 1 20");
            send("{'id':1}", "{'schema':null,'payload':" + debezium("u", NORTH, MOVED) + "}");
            send(null, debezium("m", null, null));
            assertThat(rows()).containsExactly("south 1 20", "west 1 12");

            String row = AvroData.record("Row", "id", "'int'", "shop", "'string'", "amount", "'long'");
            String envelope = AvroData.record(
                    "Envelope", "before", "['null'," + row + "]", "after", "['null','Row']", "op", "'string'");
            String key = AvroData.record("Key", "id", "'long'");
            send(avro(key, "{'id':2}"), avro(envelope, "{'before':{'Row':" + SOUTH + "},'after':null,'op':'d'}"));
            send(
                    avro(key, "{'id':1}"),
                    avro(envelope, "{'before':{'Row':" + MOVED + "},'after':{'Row':" + NORTH + "},'op':'u'}"));
            assertThat(rows()).containsExactly("north 1 10");
        }
    }

    @Test
    void followsDebeziumInProtobuf() throws IOException {
        String schema = """
                syntax = "proto3";
                message Envelope { Row before = 1; Row after = 2; string op = 3; }
                message Row { int32 id = 1; string shop = 2; int64 amount = 3; }
                """;
        registry.schema("/schemas/ids/1", schema, "'schemaType':'PROTOBUF'");
        Descriptor type =
                ProtobufSchemas.parse(schema, Map.of()).getMessageTypes().get(0);
        given("changes: true");
        assertStops(null, protobuf(type, "op: 'u' after {shop: 'west'}"), "lacks the old row");
        send(null, protobuf(type, "op: 'c' after {shop: 'north' amount: 10}"));
        send(null, protobuf(type, "op: 'u' before {shop: 'north' amount: 10} after {shop: 'west' amount: 3}"));
        assertThat(rows()).containsExactly("west 1 3");
    }

    private static byte[] protobuf(Descriptor type, String text) throws IOException {
        DynamicMessage.Builder message = DynamicMessage.newBuilder(type);
        TextFormat.merge(text, message);
        return AvroData.prefixed("000000000100", message.build().toByteArray());
    }

    /** {@link CapturedFeedsTest} has the good records of these feeds. */
    @ParameterizedTest
    @ValueSource(strings = {"", ", key: id"})
    void oneBadRowRejectsAllOfCanalsRecord(String key) throws IOException {
        given("changes: true" + key);
        assertBad(
                null,
                captured("canal", "\"old\":[{\"amount\"").replace(".50", "").replace("\"1.0\"", "\"lots\""),
                "lots");
    }

    @Test
    void needsMongoDbsWholeDocumentAndFindsItInAvro() throws IOException {
        given("changes: true, key: $key");
        String text = "['null','string']";
        String envelope =
                AvroData.record("Envelope", "before", text, "after", text, "updateDescription", text, "op", "'string'");
        String change = "{'before':null,'after':%s,'updateDescription':null,'op':'%s'}";
        JsonNode document = new ObjectMapper()
                .readTree(captured("debezium-mongodb", "west"))
                .get("after");
        send(
                "3",
                avro(
                        envelope,
                        change.formatted("{'string':" + document + "}", "u").replace("30.25", "30")));
        assertThat(rows()).containsExactly("west 1 30");
        assertBad("3", avro(envelope, change.formatted(null, "u")), "change_streams_update_full");
        send("3", avro(envelope, change.formatted(null, "d")));
        assertThat(rows()).isEmpty();
    }

    private static String captured(String feed, String part) throws IOException {
        return CapturedFeedsTest.lines(feed)
                .filter(line -> line.contains(part))
                .findFirst()
                .orElseThrow()
                .split("\t", 2)[1];
    }

    @Test
    void followsFlattenedChanges() {
        given("changes: true, key: id");
        send("{'id':1}", NORTH);
        send("{'id':2}", SOUTH, "__op", "c", "__debezium.oldkey", "{'id':9}");
        send("{'id':1}", MOVED.replace("}", ",'__op':'u'}"));
        assertThat(rows()).containsExactly("south 1 20", "west 1 12");
        send("{'id':1}", "{'id':1,'shop':'','amount':0,'__deleted':'true'}");
        send("{'id':2}", null);
        assertThat(rows()).isEmpty();

        given("changes: true");
        assertBad(null, NORTH, "does not say whether");
        assertStops(null, MOVED.replace("}", ",'__op':'u'}"), "source.key", "unflattened");
        send(null, NORTH, "__op", "c", "__debezium.oldkey", "{'id':9}");
        send(null, SOUTH, "__op", "c");
        send(null, SOUTH.replace("}", ",'__deleted':'true'}"));
        assertThat(rows()).containsExactly("north 1 10");
    }

    @Test
    void stopsWhereTheOldRowIsLackingAndNamesBothRemedies() throws IOException {
        given("changes: true, where: shop <> 'test'");
        for (String change : List.of(
                debezium("u", null, MOVED),
                debezium("u", "{'id':1}", MOVED),
                debezium("d", null, null),
                debezium("d", "{'id':1,'shop':null,'amount':null}", null),
                debezium("d", "{'id':1,'shop':'','amount':0}", null),
                debezium("d", "{'id':1,'shop':'__debezium_unavailable_value','amount':3}", null),
                captured("maxwell", "west").replace(",\"old\":{\"shop\":null}", ""))) {
            assertStops(null, change, "source.key", "REPLICA IDENTITY FULL");
        }
        assertStops("{'shop':'north','id':1}", debezium("d", "{'id':1,'shop':'north','amount':0}", null), "source.key");
        send("{'id':1}", debezium("c", null, "{'id':1,'shop':'north','amount':0}"));
        send("{'id':1}", debezium("d", "{'id':1,'shop':'north','amount':0}", null));
        assertThat(rows()).isEmpty();

        given("changes: true, key: number");
        assertStops("{'id':1}", debezium("d", "{'id':1,'number':0,'shop':'','amount':0}", null), "primary key");
        assertThatThrownBy(() -> given("changes: true", "$header.")).hasMessageContaining("source.key");
    }

    @Test
    void anUpdateKeepsTheLargeValuesThatItLeavesOut() {
        String unchanged = "{'id':1,'shop':'__debezium_unavailable_value','amount':11}";
        given("changes: true, key: id");
        send(null, debezium("c", null, NORTH));
        rows();
        send(null, debezium("u", null, unchanged));
        assertThat(rows()).containsExactly("north 1 11");

        given("changes: true");
        send(null, debezium("c", null, NORTH));
        send(null, debezium("u", NORTH, unchanged));
        assertThat(rows()).containsExactly("north 1 11");

        given("changes: true, key: id, where: shop = 'north'");
        assertBad(null, debezium("u", null, unchanged), "REPLICA IDENTITY FULL");
        given("changes: true, key: id, each: lines");
        assertBad(null, debezium("u", null, "{'id':1,'lines':'__debezium_unavailable_value'}"), "'lines'");
        given("changes: true, key: id", "details.");
        assertBad(null, debezium("u", null, "{'id':1,'details':'__debezium_unavailable_value'}"), "'details.amount'");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", ", key: id"})
    void aNewVersionReplacesAllLinesAndMayBeLeftOut(String key) {
        given("changes: true, each: lines, where: paid AND amount > 0" + key);
        String order = "{'id':1,'shop':'north','paid':%s,'lines':[%s]}";
        List<String> versions = List.of(
                order.formatted(true, "{'id':7,'amount':1},{'id':8,'amount':2},{'id':9,'amount':0}"),
                order.formatted(true, "{'id':8,'amount':5}"),
                order.formatted(false, "{'id':8,'amount':5}"),
                order.formatted(true, "{'id':8,'amount':6},{'id':9,'amount':6}"),
                order.formatted(true, ""));
        List<String> seen = new ArrayList<>();
        for (int i = 0; i < versions.size(); i++) {
            send(
                    null,
                    i == 0
                            ? debezium("c", null, versions.get(0))
                            : debezium("u", versions.get(i - 1), versions.get(i)));
            seen.add(String.join(",", rows()));
        }
        assertThat(seen).containsExactly("north 2 3", "north 1 5", "", "north 2 12", "");
    }

    @Test
    void aKeyIsTheSameInEveryFormatAndSpelling() {
        given("key: $key");
        for (Object key : List.of(
                "7",
                "'7'",
                "7.0",
                "{ 'ID' : 7 }",
                "{'schema':{'type':'struct'},'payload':{'id':'7'}}",
                "{'schema':{'type':'int32'},'payload':7}",
                new byte[] {0, 0, 0, 7},
                new byte[] {0, 0, 0, 0, 0, 0, 0, 7},
                avro("'string'", "'7'"),
                avro(AvroData.record("Key", "id", "'int'"), "{'id':7}"))) {
            send(key, NORTH);
        }
        send("007", MOVED);
        send("{'a':1,'b':'2026-03-01 11:00:00+01'}", SOUTH);
        send(
                avro(
                        AvroData.record("Key", "b", "{'type':'long','logicalType':'timestamp-millis'}", "a", "'int'"),
                        "{'b':1772359200000,'a':1}"),
                SOUTH);
        assertThat(rows()).containsExactly("north 1 10", "south 1 20", "west 1 12");
        assertBad(null, NORTH, "no Kafka key");
    }

    @Test
    void keysThatDifferOnlyInBytesOrListsStayApart() {
        given("key: $key");
        String schema = AvroData.record("Key", "shop", "'int'", "id", "'bytes'");
        for (Object key : List.of(
                avro(schema, "{'shop':1,'id':'a'}"),
                avro(schema, "{'shop':1,'id':'a'}"),
                avro(schema, "{'shop':1,'id':'b'}"),
                "{'a':1,'b':[1]}",
                "{'a':1,'b':[2]}",
                "{'a':1,'b':null}",
                "{'a':null,'b':1}",
                "{broken",
                new byte[] {-1, -2})) {
            send(key, NORTH);
        }
        assertThat(rows()).containsExactly("north 8 80");
    }

    @Test
    void aTombstoneFindsTheKeysFieldsInItsKafkaKey() {
        given("key: [$topic, id]");
        send(null, NORTH);
        send(null, SOUTH);
        send(null, "{'id':3,'shop':'east','amount':1}");
        send("1", null);
        send("{'id':2}", null);
        send("99", null);
        assertThat(rows()).containsExactly("east 1 1");
        assertBad("{'customer':3,'shop':'east'}", null, "does not hold '$topic', 'id'");
        assertBad("3", "{'di':3,'shop':'east'}", "the key field 'id' has no value");
    }

    @Test
    void theUpdatesOfOtherFeedsAreStillRejected() {
        given("changes: true, key: id");
        assertBad(null, "{'table':'T','op_type':'U','op_ts':'1','after':{'id':1,'amount':2}}", "GoldenGate");
    }
}
