package io.cubeforest.formats.decode;

import static io.cubeforest.formats.avro.AvroData.DECIMAL;
import static io.cubeforest.formats.avro.AvroData.SALE;
import static io.cubeforest.formats.avro.AvroData.framed;
import static io.cubeforest.formats.avro.AvroData.prefixed;
import static io.cubeforest.formats.avro.AvroData.record;
import static io.cubeforest.formats.avro.AvroData.sale;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.BadEventException;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.formats.avro.AvroData;
import io.cubeforest.formats.event.Events;
import io.cubeforest.formats.registry.FakeRegistry;
import io.cubeforest.schemas.Sale;
import io.cubeforest.store.Batch;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecordDecoderTest {
    private static final String GUID = "0123456789abcdef0123456789abcdef";

    private final FakeRegistry registry = new FakeRegistry();
    private final SchemaSources sources = new SchemaSources(registry.client(), Map.of());
    private RecordDecoder decoder = new RecordDecoder(Events.SALES, sources);
    private Batch batch = new Batch(Events.SALES, 100);

    @BeforeEach
    void register() {
        registry.schema("/schemas/ids/1", SALE);
        registry.schema("/schemas/guids/01234567-89ab-cdef-0123-456789abcdef", SALE);
    }

    @AfterEach
    void stop() {
        registry.close();
    }

    /** Decodes a record with headers, each a key and then its value in hex, and returns its row or its reason. */
    private String decode(byte[] value, String... headers) {
        Headers all = new RecordHeaders();
        for (int i = 0; i < headers.length; i += 2) {
            all.add(headers[i], headers[i + 1] == null ? null : HexFormat.of().parseHex(headers[i + 1]));
        }
        List<String> before = Events.rows(batch);
        try {
            decoder.decode(Feeds.record(value, all), batch);
            return Events.rows(batch).get(before.size()).replace("1970-01-01|", "");
        } catch (BadEventException e) {
            assertThat(Events.rows(batch)).isEqualTo(before);
            return "rejected: " + e.getMessage();
        }
    }

    @Test
    void readsEveryFramingOnOneTopic() {
        String header = RecordReader.SCHEMA_HEADER;
        byte[] json = "{\"at\":0,\"city\":\"a\",\"amount\":1}".getBytes(UTF_8);
        registry.schema("/schemas/ids/65", "{}", "'schemaType':'JSON'");

        assertThat(List.of(
                        decode(framed(1, sale("a", 100))),
                        decode(prefixed("01" + GUID, sale("a", 100))),
                        decode(sale("a", 100), header, "01" + GUID),
                        decode(sale("a", 100), header, "ff", header, "0000000001"),
                        decode(framed(65, json)),
                        decode(framed(1, sale("a", 100)), header, null),
                        decode(json),
                        decode(prefixed("efbbbf0a", json))))
                .containsOnly("a|1.00");
        assertThat(registry.requests).hasSize(3);
        assertThat(decode(framed(1, sale("a", 1)), header, "0000")).contains("neither a schema id nor a GUID");
    }

    @Test
    void decimalsOfSeveralSchemasAddUp() {
        registry.schema("/schemas/ids/2", SALE.replace(":2", ":3"));
        List.of(0, -1, 128).forEach(cents -> decode(framed(1, sale("a", cents))));
        decode(framed(2, sale("a", 1500)));

        assertThat(IntStream.range(0, 4)
                        .mapToObj(event -> batch.value(event, Events.SALES.measure("amount")))
                        .reduce(BigDecimal::add))
                .contains(new BigDecimal("2.77"));
    }

    @ParameterizedTest
    @ValueSource(ints = {401, 503})
    void aMissingSchemaRejectsButAFailingRegistryWaits(int status) {
        registry.answer("/schemas/ids/3", status, "");

        assertThat(decode(framed(2, sale("a", 1)))).isEqualTo("rejected: the registry has no schema with id 2");
        assertThatThrownBy(() -> decode(framed(3, sale("a", 1))))
                .isInstanceOfSatisfying(
                        CubeforestException.class, e -> assertThat(e.kind()).isEqualTo(Kind.UNAVAILABLE));
        registry.schema("/schemas/ids/3", SALE);
        decode(framed(3, sale("a", 1)));

        assertThat(Events.rows(batch)).containsExactly("1970-01-01|a|0.01");
    }

    @Test
    void aMissingSchemaIsRememberedOnlyBriefly() {
        AtomicLong nanos = new AtomicLong();
        RecordDecoder timed = new RecordDecoder(Events.SALES, sources, nanos::get);
        Supplier<String> read = () ->
                Feeds.byTopic(timed, Events.SALES, framed(2, sale("a", 1))).get(0);

        assertThat(read.get()).contains("no schema");
        registry.schema("/schemas/ids/2", SALE);
        assertThat(read.get()).contains("no schema");
        nanos.set(PayloadReaders.REFUSAL_LIFE.toNanos() + 1);
        assertThat(read.get()).isEqualTo("1970-01-01|a|0.01");
    }

    @Test
    void oldRecordsAreReadUnderTheNameThatTheirFieldHasNow() {
        registry.schema("/schemas/ids/2", SALE.replace("city", "town"));
        registry.schema(
                "/subjects/sales-value/versions/latest",
                record("Sale", "at", "'long'", "city", "'string','aliases':['town']"));

        assertThat(decode(framed(2, sale("a", 1)))).isEqualTo("a|0.01");
    }

    @Test
    void referencesAreResolvedAtTheVersionsNamed() {
        Cube cube = Events.cube("", "[city]", "[{name: amount, field: price.money.amount, scale: 2}]");
        decoder = new RecordDecoder(cube, sources);
        batch = new Batch(cube, 10);
        String money = "{'name':'Money','subject':'money','version':1}";
        String price = "{'name':'Price','subject':'price','version':%d}";
        String schema = record("Sale", "at", "'long'", "city", "'string'", "price", "'Price'");
        registry.schema("/subjects/money/versions/1", record("Money", "amount", DECIMAL));
        registry.schema("/subjects/money/versions/latest", record("Money", "amount", DECIMAL.replace(":2", ":0")));
        registry.schema(
                "/subjects/price/versions/4", record("Price", "money", "'Money'"), "'references':[" + money + "]");
        registry.schema("/schemas/ids/2", schema, "'references':[" + price.formatted(4) + "," + money + "]");
        registry.schema("/schemas/ids/3", schema, "'references':[" + price.formatted(5) + "]");

        assertThat(decode(framed(2, sale("a", 1999)))).isEqualTo("a|19.99");
        assertThat(registry.requests).contains("/subjects/money/versions/1?deleted=true");
        assertThat(decode(framed(3, sale("a", 1999)))).contains("version 5 of subject 'price'");
    }

    @Test
    void namesWhatItCannotRead() {
        registry.schema("/schemas/ids/2", "message Sale {}", "'schemaType':'PROTOBUF'");
        registry.schema("/schemas/ids/3", SALE, "'ruleSet':{'encodingRules':[{}]}");
        registry.schema("/schemas/ids/4", SALE, "'ruleSet':{'domainRules':[{'type':'ENCRYPT'}]}");
        registry.schema("/schemas/ids/5", record("Sale", "next", "'Nowhere'"));
        byte[] sale = sale("a", 1);

        assertThat(decode(framed(2, sale))).contains("Protobuf");
        assertThat(decode(framed(3, sale))).contains("encoding rules");
        assertThat(decode(framed(4, sale))).contains("encryption");
        assertThat(decode(framed(5, sale))).contains("schema is not valid");
        assertThat(decode(framed(1, Arrays.copyOf(sale, sale.length + 2)))).contains("2 trailing bytes");
        assertThat(decode(prefixed("0300" + GUID, sale))).contains("Glue");
        assertThat(decode(prefixed("000000000000000001", sale))).contains("Apicurio");
        assertThat(decode(sale, "apicurio.value.globalId", "01")).contains("Apicurio");
        assertThat(decode(framed(1, sale), "__debezium.oldkey", "01")).contains("Debezium update");
        assertThat(decode(framed(1, sale), "__op", "64")).contains("Debezium delete");
        assertThat(decode(new byte[0])).contains("empty");
        assertThat(decode(new byte[3])).contains("cut off");
        assertThat(decode("a,b".getBytes(UTF_8))).contains("starts with 61 2c 62");
        decoder = new RecordDecoder(Events.SALES, SchemaSources.NONE);
        assertThat(decode(framed(1, sale))).contains("no --registry");
    }

    @Test
    void readsTheDefaultSaleInSingleObjectEncoding(@TempDir Path directory) throws IOException {
        Cube cube = CubeFile.read(Path.of("../schemas/src/main/resources/io/cubeforest/schemas/sales.yaml"));
        ByteBuffer encoded = new Sale(
                        "1",
                        Instant.parse("2024-03-01T13:00:00Z"),
                        "DE",
                        "Bonn",
                        "7",
                        null,
                        "tea",
                        2L,
                        new BigDecimal("19.99"))
                .toByteBuffer();
        byte[] value = new byte[encoded.remaining()];
        encoded.get(value);
        batch = new Batch(cube, 10);

        decoder = new RecordDecoder(cube, SchemaSources.of(null, List.of(directory)));
        assertThat(decode(value)).contains("no --schema file has its fingerprint");
        decoder = new RecordDecoder(cube, SchemaSources.of(null, List.of(Path.of("../schemas/src/main/avro"))));
        assertThat(decode(value)).isEqualTo("2024|2024-03|2024-03-01|DE|Bonn|7|null|tea|19.99|2");
    }

    @Test
    void localSchemasMayUseEachOtherButMustNotShareAFingerprint(@TempDir Path directory) throws IOException {
        Files.writeString(directory.resolve("a.avsc"), record("Sale", "price", "'Money'"));
        Files.writeString(directory.resolve("b.avsc"), record("Sale", "price", "'Money'", "n", "'int'"));
        Files.writeString(directory.resolve("c.avsc"), record("Money", "amount", DECIMAL));
        assertThat(SchemaSources.of(null, List.of(directory)).local()).hasSize(3);

        Files.writeString(directory.resolve("d.avsc"), record("Money", "amount", DECIMAL.replace(":2", ":3")));
        assertThatThrownBy(() -> SchemaSources.of(null, List.of(directory))).hasMessageContaining("d.avsc differs");
    }

    @Test
    void avroAllocatesNothingForAnEvent() {
        Cube cube = Events.cube(
                "",
                "[city, {name: n, field: units}, {name: i, field: units, type: integer}]",
                "[{name: revenue, product: [amount, units], scale: 3}]");
        String schema = record(
                "S",
                "id",
                "'string'",
                "at",
                "{'type':'long','logicalType':'timestamp-micros'}",
                "city",
                "['null','string']",
                "units",
                "'long'",
                "amount",
                DECIMAL);
        registry.schema("/schemas/ids/1000", schema);
        byte[] value = framed(
                1000, AvroData.encode(schema, "{'id':'x','at':1,'city':{'string':'Bonn'},'units':1234,'amount':'ab'}"));
        RecordDecoder hot = new RecordDecoder(cube, sources);
        Batch events = new Batch(cube, 20_000);
        ConsumerRecord<byte[], byte[]> record = Feeds.record(value, new RecordHeaders());
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long allocated = 0;
        // The first round compiles the reader and grows the batch.
        for (int round = 0; round < 2; round++) {
            events.clear();
            long before = threads.getCurrentThreadAllocatedBytes();
            while (!events.isFull()) {
                hot.decode(record, events);
            }
            allocated = threads.getCurrentThreadAllocatedBytes() - before;
        }

        assertThat(allocated / events.size()).isZero();
    }
}
