package io.cubeforest.ingest.prepare;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.formats.avro.AvroData;
import io.cubeforest.formats.decode.Feeds;
import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.formats.decode.RecordReader;
import io.cubeforest.formats.decode.SchemaSources;
import io.cubeforest.formats.event.Events;
import io.cubeforest.formats.event.RowChange;
import io.cubeforest.formats.registry.FakeRegistry;
import io.cubeforest.ingest.deadletter.RecordOrigin;
import io.cubeforest.progress.TopicIds;
import io.cubeforest.store.Batch;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PrepareTopologyTest {
    private static final Instant START = Instant.parse("2024-03-01T00:00:00Z");
    private static final String REPEATS = "deduplicate: {id: id, window: 1h}";
    private static final String STORES = "tables: [{topic: stores, on: store, key: id, fields: [city], unknown: %s}]";

    private final List<Schema> registered = new ArrayList<>();
    private final FakeRegistry registry = new FakeRegistry();
    private Cube cube = Events.SALES;
    private TopologyTestDriver driver;
    private Instant timestamp = START;

    @TempDir
    private Path state;

    private PrepareConfig config(String yaml) {
        return new PrepareConfig("cube: c\noutput: clean\n" + yaml, "p.yaml", "raw", file -> cube);
    }

    private void start(String yaml) {
        TopologyContext topologyContext = new TopologyContext(
                "id",
                new SchemaSources(registry.client(), Map.of()),
                schema -> {
                    registered.add(schema);
                    registry.schema("/schemas/ids/" + registered.size(), schema.toString());
                    return registered.size();
                },
                new RetryPolicy(),
                (table, offset) -> {},
                (events, offset) -> {});
        Properties settings = new Properties();
        settings.put("state.dir", state.toString());
        driver = new TopologyTestDriver(PrepareTopology.build(config(yaml), topologyContext, 1), settings, START);
    }

    @AfterEach
    void stop() {
        registry.close();
        if (driver != null) {
            driver.close();
        }
    }

    private void send(String topic, String key, byte[] value, Headers headers) {
        driver.createInputTopic(topic, new ByteArraySerializer(), new ByteArraySerializer())
                .pipeInput(new TestRecord<>(key.getBytes(UTF_8), value, headers, timestamp));
    }

    private static byte[] json(String text) {
        return text == null ? null : text.replace('\'', '"').getBytes(UTF_8);
    }

    private void row(String topic, String key, String json) {
        send(topic, key, json(json), new RecordHeaders());
    }

    /** Sends a sale of 1.00 with these fields too, and returns what came out. */
    private String sale(String fields) {
        row("raw", "k", "{'at':0,'amount':1," + fields + "}");
        return outcome().replace("1970-01-01|", "").replace("|1.00", "");
    }

    private List<TestRecord<byte[], byte[]>> read(String topic) {
        return driver.createOutputTopic(topic, new ByteArrayDeserializer(), new ByteArrayDeserializer())
                .readRecordsToList();
    }

    private String outcome() {
        Batch batch = new Batch(cube, 10);
        RecordDecoder decoder = new RecordDecoder(cube, new SchemaSources(registry.client(), Map.of()));
        read("clean").forEach(record -> decoder.decode(Feeds.record(record.value(), record.headers()), batch));
        Stream<String> reasons = read("raw.dead-letters").stream()
                .map(letter -> new String(
                        letter.headers().lastHeader("cubeforest.reason").value(), UTF_8));
        return Stream.concat(Events.rows(batch).stream(), reasons).collect(Collectors.joining("; "));
    }

    @Test
    void passesVersionsAndDeletesOnUnderTheCubesKey() {
        String keyed = "{name: s, keep_events: true, source: {%s}, dimensions: [{name: place, levels: [city]}]}";
        cube = CubeFile.parse(keyed.formatted("changes: true, key: id, where: paid"), "test");
        start(STORES.formatted("keep"));
        row("stores", "1", "{'id':1,'city':'Kobe'}");
        row("raw", "k", "{'op':'u','before':{'id':7,'store':1},'after':{'id':8,'store':1,'paid':true}}");
        row("raw", "k", "{'op':'u','before':null,'after':{'id':9,'store':1,'paid':false}}");
        row("raw", "{\"id\":8}", null);
        assertThat(read("clean"))
                .allMatch(record -> record.headers().lastHeader(RowChange.KEY_HEADER) != null)
                .extracting(record -> new String(record.key(), UTF_8) + (record.value() == null ? " deleted" : ""))
                .containsExactly("8", "7 deleted", "9 deleted", "8 deleted");

        assertThatThrownBy(() -> config(REPEATS)).hasMessageContaining("would drop updates");
        cube = CubeFile.parse(keyed.formatted("changes: true"), "test");
        assertThatThrownBy(() -> config("")).hasMessageContaining("needs a 'source.key'");
    }

    @Test
    void carriesAttributesFromTheRecordAndFromTables() {
        cube = CubeFile.parse("""
                name: sales
                time_zone: Asia/Tokyo
                keep_events: true
                dimensions: [{name: time, type: time, field: at, levels: [day]}]
                attributes: [{name: at, type: timestamp}, {name: paid, type: timestamp}, {name: n, type: integer}, city]
                """, "test");
        start(STORES.formatted("keep"));
        row("stores", "1", "{'id':1,'city':'Kobe'}");

        row("raw", "k", "{'at':1709298000001,'paid':'1 Mar 2024 9:00:00.000002','n':'1 234','store':1}");
        assertThat(outcome()).isEqualTo("2024-03-01|2024-03-01T13:00:00.001Z|2024-03-01T00:00:00.000002Z|1234|Kobe");
        row("raw", "k", "[{'at':20240301,'paid':'','n':''},{'at':20240301}]");
        assertThat(outcome().split("; ", -1)).hasSize(2).containsOnly("2024-03-01|2024-02-29T15:00:00Z|null|null|null");
        row("raw", "k", "{'at':20240301,'paid':'soon'}");
        assertThat(outcome()).startsWith("field 'paid': 'soon' is not");
    }

    @Test
    void readsRecordsAsIngestDoesAndPassesAllOfOneOrNone() {
        start(REPEATS);

        row("raw", "k", "[{'id':1,'at':20240301,'amount':'1.234,50 €'},{'id':2,'at':'13.3.2024','amount':'(2 €)'}]");
        assertThat(outcome()).isEqualTo("2024-03-01|null|1234.50; 2024-03-13|null|-2.00");
        row("raw", "k", "[{'id':3,'at':0,'amount':1},{'id':4,'at':0,'amount':'$1'}]");
        assertThat(outcome()).startsWith("field 'amount': '$1' is not in €");
    }

    @Test
    void appliesTheSourceAndKeepsEveryLineOfAnOrder() {
        cube = CubeFile.parse("""
                name: sales
                source: {each: items, where: "type = 'paid'"}
                dimensions: [{name: time, type: time, field: $timestamp, levels: [day]}, {name: d, levels: [{name: t, field: $topic}]}]
                measures: [amount]
                """, "test");
        start(REPEATS);
        String order = "{'id':1,'type':'%s','items':[{'amount':1},{'amount':2}]}";

        Stream.of("open", "paid", "paid").forEach(type -> row("raw", "k", order.formatted(type)));

        assertThat(outcome()).isEqualTo("2024-03-01|raw|1; 2024-03-01|raw|2");
    }

    @Test
    void dropsRepeatsOnlyWithinTheWindow() {
        start(REPEATS);

        assertThat(sale("'id':7,'city':'a'")).isEqualTo("a");
        timestamp = START.plusSeconds(3600);
        assertThat(sale("'id':'7','city':'b'")).isEmpty();
        assertThat(sale("'id':8,'city':'c'")).isEqualTo("c");
        timestamp = START.plusSeconds(3601);
        assertThat(sale("'id':7,'city':'d'")).isEqualTo("d");
        assertThat(sale("'city':'e'")).isEqualTo("the event has no id in 'id'");
    }

    @Test
    void anIdIsForgottenOnlyWhenBothClockAndRecordsHavePassedIt() {
        start(REPEATS);
        sale("'id':1");
        timestamp = START.plus(Duration.ofDays(3650));
        sale("'id':'far ahead'");
        driver.advanceWallClockTime(Duration.ofDays(1));

        timestamp = START;
        assertThat(sale("'id':1")).isEmpty();

        timestamp = START.plus(Duration.ofDays(1));
        sale("'id':2");
        driver.advanceWallClockTime(Duration.ofMinutes(20));
        List<String> ids = new ArrayList<>();
        try (var seen = driver.getKeyValueStore(Deduplicator.STORE).all()) {
            seen.forEachRemaining(id -> ids.add(id.key.toString()));
        }
        assertThat(ids).containsExactly("2", "far ahead");
    }

    @Test
    void offsetsProcessedWithoutTopicIdsHoldAfterAnUpgrade() {
        start("");
        KeyValueStore<String, Long> store = driver.getKeyValueStore(ProcessedOffsets.STORE);
        ProcessedOffsets before = new ProcessedOffsets(store, TopicIds.NONE);
        before.advanceTo(0);
        before.advanceTo(1);
        before.setPending(new RecordOrigin(TopicIds.NONE, 0, 1), true);

        ProcessedOffsets after = new ProcessedOffsets(store, "id");
        assertThat(after.advanceTo(1)).isFalse();
        assertThat(after.isPending(new RecordOrigin("id", 0, 0))).isFalse();
        assertThat(after.isPending(new RecordOrigin(TopicIds.NONE, 0, 1))).isTrue();
        after.setPending(new RecordOrigin("id", 0, 1), false);
        assertThat(after.isPending(new RecordOrigin(TopicIds.NONE, 0, 1))).isFalse();
    }

    @Test
    void theFieldsOfAnIdStayApart() {
        start("deduplicate: {id: [a, b]}");

        assertThat(sale("'a':'x|y','b':'z','city':'a'")).isEqualTo("a");
        assertThat(sale("'a':'x','b':'y|z','city':'b'")).isEqualTo("b");
        assertThat(sale("'a':'x','b':'y|z','city':'c'")).isEmpty();
    }

    @Test
    void joinsRowsAsTheyChange() {
        start(STORES.formatted("reject"));

        row("stores", "s1", "{'id':1,'city':'Bonn'}");
        assertThat(sale("'store':'1','city':'ignored'")).isEqualTo("Bonn");
        row("stores", "s1", "{'op':'u','before':null,'after':{'id':2,'city':'Köln'}}");
        assertThat(sale("'store':2")).isEqualTo("Köln");
        assertThat(sale("'store':1")).isEqualTo("the table 'stores' has no row for store '1'");
        row("stores", "s2", "{'id':2,'city':'Ulm'}");
        row("stores", "s1", null);
        assertThat(sale("'store':2")).isEqualTo("Ulm");
        row("stores", "s2", "{'op':'d','before':{'id':2},'after':null}");
        assertThat(sale("'store':2")).contains("no row");
        assertThat(sale("'store':null")).contains("no row for store null");
    }

    @Test
    void anUnknownKeyIsKeptAsNullUnlessItsRowMayBeUnreadable() {
        start(STORES.formatted("keep"));

        assertThat(sale("'store':1")).isEqualTo("null");
        row("stores", "s1", "{'id':1,'city':'Bonn'}");
        row("stores", "s1", "{'id':1,'city':'Kö");
        assertThat(sale("'store':1")).contains("offset 1 of 'stores' cannot be read: the JSON is cut off");
        row("stores", "s1", null);
        assertThat(sale("'store':1")).isEqualTo("null");
    }

    @Test
    void oneTableMayLeadToAnotherOrBeJoinedTwice() {
        cube = Events.cube("", "[city, boss]", "[{name: amount, product: [amount, rate], scale: 2}]");
        start("""
                tables:
                  - {topic: stores, on: store, key: id, fields: [city, parent, rate]}
                  - {topic: stores, on: parent, key: id, fields: [{name: boss, field: city}]}
                """);
        row("stores", "s1", "{'id':1,'city':'Bonn','parent':2,'rate':1.25}");
        row("stores", "s2", "{'id':2,'city':'Berlin'}");

        assertThat(sale("'store':1")).isEqualTo("Bonn|Berlin|1.25");
    }

    @Test
    void aDeadLetterKeepsItsBytesAndItsCopyGoesOnOnce() {
        start(STORES.formatted("reject"));
        byte[] value = json("{'at':0,'amount':1,'store':1}");
        send("raw", "k", value, new RecordHeaders().add("trace", new byte[] {1}));

        TestRecord<byte[], byte[]> letter = read("raw.dead-letters").get(0);
        assertThat(letter.key()).asString().isEqualTo("k");
        assertThat(letter.value()).isEqualTo(value);
        assertThat(letter.headers().lastHeader("trace").value()).containsExactly(1);
        assertThat(letter.headers().lastHeader("cubeforest.offset").value())
                .asString()
                .isEqualTo("0");

        row("stores", "s1", "{'id':1,'city':'Bonn'}");
        assertThat(sale("'store':1")).isEqualTo("Bonn");
        for (String origin : List.of("id/0/0", "id/0/0", "id/0/1")) {
            send("raw", "k", value, new RecordHeaders().add(RecordOrigin.HEADER, origin.getBytes(UTF_8)));
        }
        assertThat(read("clean"))
                .singleElement()
                .satisfies(record -> assertThat(record.headers()).isEmpty());
    }

    @Test
    void whatIngestWouldRejectIsRejectedHereAndKeepsItsId() {
        start(REPEATS);

        row("raw", "k", null);
        row("raw", "k", "{'id':1,'at':0,'amount':0.001}");
        row("raw", "k", "{'op':'u','after':{'id':1,'at':0}}");
        assertThat(outcome()).matches("measure 'amount' has scale 2.*; a Debezium update.*");
        assertThat(sale("'id':1,'city':'a'")).isEqualTo("a");
    }

    @Test
    void timesAndNumbersKeepTheirMeaning() {
        cube = CubeFile.parse("""
                name: sales
                time_zone: Europe/Berlin
                dimensions: [{name: time, type: time, field: at, levels: [hour], format: d/M/yyyy}]
                measures: [{name: amount, scale: 2}]
                """, "test");
        start("");
        String schema =
                AvroData.record("S", "at", "{'type':'long','logicalType':'timestamp-millis'}", "amount", "'float'");
        registry.schema("/schemas/ids/9", schema);

        row("raw", "k", "{'at':'1/3/2024 13:00','amount':'19.99'}");
        send(
                "raw",
                "k",
                AvroData.encode(schema, "{'at':1709298000000,'amount':19.99}"),
                new RecordHeaders().add(RecordReader.SCHEMA_HEADER, AvroData.framed(9, new byte[0])));

        assertThat(outcome()).isEqualTo("2024-03-01T13|19.99; 2024-03-01T14|19.99");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            tabels: [] ; p.yaml, line 3: unknown key 'tabels'
            deduplicate: {id: id, window: 5} ; line 3: 'window' is a duration
            deduplicate: {window: 5m} ; 'id' is missing
            tables: [{topic: t, on: a, fields: [cty]}] ; line 3: table 't' supplies 'cty', which neither
            tables: [{topic: t, on: a, fields: [city, City]}] ; supplied twice
            tables: [{topic: t, on: city, fields: [city]}] ; joined on before
            tables: [{topic: t, on: a, key: [a, b], fields: [city]}] ; same number of fields
            tables: [{topic: t, on: a, fields: [city], unknown: drop}] ; 'unknown' cannot be 'drop'
            tables: [{topic: raw, on: a, fields: [city]}] ; different topics
            output: other ; line 3: 'output' is given twice
            deduplicate: {id: id, window: } ; 'window' needs a single value
            tables: [ ; line 3: not valid YAML
            """)
    void refusesMistakesInTheSettings(String yaml, String reason) {
        assertThatThrownBy(() -> config(yaml)).hasMessageContaining(reason);
    }
}
