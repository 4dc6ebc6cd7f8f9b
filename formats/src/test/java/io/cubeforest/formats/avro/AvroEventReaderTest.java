package io.cubeforest.formats.avro;

import static io.cubeforest.formats.avro.AvroData.DECIMAL;
import static io.cubeforest.formats.avro.AvroData.bytes;
import static io.cubeforest.formats.avro.AvroData.encode;
import static io.cubeforest.formats.avro.AvroData.record;
import static io.cubeforest.formats.avro.AvroData.schema;
import static io.cubeforest.formats.event.Events.SALES;
import static io.cubeforest.formats.event.Events.cube;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Field;
import io.cubeforest.formats.event.Events;
import io.cubeforest.formats.event.Fields;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.HexFormat;
import java.util.List;
import java.util.function.BiFunction;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.EncoderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AvroEventReaderTest {
    private static String read(Cube cube, String schema, String json) {
        return read(cube, schema, encode(schema, json));
    }

    private static String read(Cube cube, String schema, byte[] value) {
        return Events.outcome(cube, event -> {
                    AvroInput in = new AvroInput().reset(value, 0, value.length);
                    AvroEventReader.compile(schema(schema), event.fields()).read(in, event);
                    assertThat(in.remaining()).isZero();
                })
                .replace("1970-01-01|", "");
    }

    private static String amount(String type, String json) {
        return read(
                        SALES,
                        record("S", "at", "'long'", "city", "'null'", "amount", type),
                        "{'at':0,'city':null,'amount':" + json + "}")
                .replace("null|", "");
    }

    private static String city(String type, String json) {
        return read(
                cube("", "[city]", "[]"), record("S", "at", "'long'", "city", type), "{'at':0,'city':" + json + "}");
    }

    private static String hour(String type, String json) {
        return read(Events.berlinHours(null), record("S", "at", type), "{'at':" + json + "}");
    }

    private static String skipping(String type, String hex) {
        return read(
                cube("", "[at]", "[]"),
                record("S", "other", type, "at", "'long'"),
                HexFormat.of().parseHex(hex + "00"));
    }

    @ParameterizedTest
    @CsvSource({
        "00,0.00",
        "ff,-0.01",
        "0080,1.28",
        "7fffffffffffffff,92233720368547758.07",
        "8000000000000000,-92233720368547758.08"
    })
    void readsDecimalsAsBytesFixedOrInAUnion(String hex, String expected) {
        String padded = (expected.startsWith("-") ? "f" : "0").repeat(32 - hex.length()) + hex;
        String fixed = "{'type':'fixed','name':'D','size':16,'logicalType':'decimal','precision':38,'scale':2}";

        assertThat(amount(DECIMAL, bytes(hex))).isEqualTo(expected);
        assertThat(amount(fixed, bytes(padded))).isEqualTo(expected);
        assertThat(amount("['null'," + DECIMAL + "]", "{'bytes':" + bytes(hex) + "}"))
                .isEqualTo(expected);
        assertThat(amount("[" + DECIMAL + ",'null']", "null")).isEqualTo("null");
    }

    @Test
    void readsDecimalsOfOtherScalesAndMakes() {
        String connect =
                "{'type':'bytes','connect.name':'org.apache.kafka.connect.data.Decimal','connect.parameters':{'scale':'-2'}}";
        String variable = record("io.debezium.data.VariableScaleDecimal", "scale", "'int'", "value", "'bytes'");
        String wide = new BigDecimal("1.5").setScale(30).unscaledValue().toString(16);

        assertThat(amount(DECIMAL.replace(":2", ":3"), bytes("05dc"))).isEqualTo("1.50");
        assertThat(amount(DECIMAL.replace(":2", ":3"), bytes("05dd"))).contains("more decimal places");
        assertThat(amount(DECIMAL.replace(":2", ":30"), bytes(wide))).isEqualTo("1.50");
        assertThat(amount(connect, bytes("03"))).isEqualTo("300.00");
        assertThat(amount(variable, "{'scale':1,'value':" + bytes("0f") + "}")).isEqualTo("1.50");
        assertThat(amount("{'type':'bytes','logicalType':'big-decimal'}", bytes("020f02")))
                .isEqualTo("1.50");
        assertThat(amount("'float'", "19.99")).isEqualTo("19.99");
        assertThat(amount("'double'", "19.99")).isEqualTo("19.99");
        assertThat(amount("'string'", "'19.99'")).isEqualTo("19.99");
        assertThat(amount("'bytes'", "'1'")).contains("not marked as a decimal");
        assertThat(amount(DECIMAL, "''")).contains("no bytes");
        assertThat(amount(DECIMAL, bytes("008000000000000000"))).contains("does not fit 64 bits");
    }

    @ParameterizedTest
    @CsvSource({
        "long,logicalType,timestamp-millis,1709298000000,2024-03-01T14",
        "long,logicalType,timestamp-micros,1709298000000000,2024-03-01T14",
        "long,logicalType,timestamp-nanos,1709298000000000000,2024-03-01T14",
        "long,logicalType,local-timestamp-millis,1709298000000,2024-03-01T13",
        "long,logicalType,local-timestamp-micros,-1,1969-12-31T23",
        "long,logicalType,local-timestamp-nanos,1709298000000000000,2024-03-01T13",
        "long,logicalType,unheard-of,1709298000000,2024-03-01T14",
        "int,logicalType,date,19783,2024-03-01T00",
        "int,connect.name,org.apache.kafka.connect.data.Date,19783,2024-03-01T00",
        "long,connect.name,org.apache.kafka.connect.data.Timestamp,1709298000000,2024-03-01T14",
        "int,connect.name,io.debezium.time.Date,19783,2024-03-01T00",
        "long,connect.name,io.debezium.time.Timestamp,1709298000000,2024-03-01T13",
        "long,connect.name,io.debezium.time.MicroTimestamp,1709298000000000,2024-03-01T13",
        "long,connect.name,io.debezium.time.NanoTimestamp,1709298000000000000,2024-03-01T13",
        "string,connect.name,io.debezium.time.ZonedTimestamp,\"2024-03-01T13:00:00Z\",2024-03-01T14",
        "string,connect.name,io.debezium.time.IsoTimestamp,\"2024-03-01T13:00:00Z\",2024-03-01T13",
        "string,connect.name,io.debezium.time.IsoDate,\"2024-03-01Z\",2024-03-01T00",
        "long,connect.name,io.debezium.time.NanoTimestamp,9223372036825200000,infinity",
        "int,logicalType,time-millis,3600000,not a possible date or time",
    })
    void readsTimesOfEveryLogicalType(String type, String property, String name, String value, String expected) {
        assertThat(hour("{'type':'%s','%s':'%s'}".formatted(type, property, name), value))
                .contains(expected);
    }

    @Test
    void reachesIntoJsonInAStringAndKnowsOtherEnvelopes() {
        Cube cube = Events.cube("", "[{name: city, field: body.city}]", "[]");
        String schema =
                record("Change", "op_type", "'string'", "op_ts", "'string'", "at", "'long'", "body", "'string'");
        BiFunction<String, String, String> read = (operation, body) -> {
            byte[] value = AvroData.encode(
                    schema, "{'op_type':'%s','op_ts':'','at':0,'body':'%s'}".formatted(operation, body));
            return Events.outcome(
                    cube,
                    event -> AvroEventReader.compile(AvroData.schema(schema), event.fields())
                            .read(new AvroInput().reset(value, 0, value.length), event));
        };

        assertThat(read.apply("I", "{\\'city\\':\\'Ulm\\'}")).isEqualTo("1970-01-01|Ulm");
        assertThat(read.apply("I", "Ulm")).contains("'body' is a single value");
        assertThat(read.apply("U", "{}")).contains("GoldenGate update");
    }

    @Test
    void matchesEnumsAndUnionsByName() {
        assertThat(city("{'type':'enum','name':'E','symbols':['web','shop']}", "'shop'"))
                .isEqualTo("shop");
        assertThat(city("{'type':'enum','name':'E','symbols':['shop','web']}", "'shop'"))
                .isEqualTo("shop");
        assertThat(city("['null','string','int']", "{'int':7}")).isEqualTo("7");
        assertThat(city("['null','string','int']", "{'string':'7'}")).isEqualTo("7");
        assertThat(city("['string',{'type':'array','items':'int'}]", "{'string':'7'}"))
                .isEqualTo("7");
        assertThat(city("['string',{'type':'array','items':'int'}]", "{'array':[]}"))
                .contains("an array");
        assertThat(city("{'type':'long','logicalType':'time-micros'}", "3600000001"))
                .isEqualTo("01:00:00.000001");
        assertThat(city("{'type':'fixed','name':'U','size':16,'logicalType':'uuid'}", bytes("ab".repeat(16))))
                .isEqualTo("abababab-abab-abab-abab-abababababab");
    }

    @Test
    void aNameBeatsAnAliasAndTwoNamesAreAnError() {
        Cube cube = cube("", "[city]", "[]");
        String town = "'string','aliases':['City']";

        assertThat(read(cube, record("S", "at", "'long'", "town", town), "{'at':0,'town':'a'}"))
                .isEqualTo("a");
        assertThat(read(
                        cube,
                        record("S", "at", "'long'", "town", town, "city", "'string'"),
                        "{'at':0,'town':'a','city':'b'}"))
                .isEqualTo("b");
        assertThat(read(cube, record("S", "at", "'long'", "City", "'null'", "city", "'null'"), new byte[1]))
                .contains("both 'City' and 'city'");
        assertThat(read(cube, record("S", "at", "'long'", "cty", "'null'"), new byte[1]))
                .contains("'S' has no field 'city'; did you mean 'cty'?");
    }

    @Test
    void dotsReachIntoRecordsAndMaps() {
        Cube cube = cube(
                "",
                "[{name: a, field: store.city}, {name: b, field: tags.Channel}, {name: c, field: store.x, optional: true}]",
                "[]");
        String schema = record(
                "S",
                "at",
                "'long'",
                "Store",
                "['null'," + record("T", "id", "'int'", "city", "'string'") + "]",
                "tags",
                "{'type':'map','values':'string'}");

        assertThat(read(cube, schema, "{'at':0,'Store':{'T':{'id':1,'city':'Bonn'}},'tags':{'x':'y','channel':'web'}}"))
                .isEqualTo("Bonn|web|null");
        assertThat(read(cube, schema, "{'at':0,'Store':null,'tags':{}}")).isEqualTo("null|null|null");
        assertThat(read(cube, schema, "{'at':0,'Store':null,'tags':{'CHANNEL':'a','channel':'b'}}"))
                .contains("both");
    }

    @Test
    void aUnionOfEventTypesRejectsOnlyThoseThatLackAField() {
        String schema = "[" + AvroData.SALE + "," + record("Visit", "at", "'long'") + "]";

        assertThat(read(SALES, schema, "{'Sale':{'at':0,'city':'a','amount':" + bytes("01") + "}}"))
                .isEqualTo("a|0.01");
        assertThat(read(SALES, schema, "{'Visit':{'at':0}}")).contains("'Visit' has no field 'city'");
    }

    @ParameterizedTest
    @CsvSource({
        "c,new|new|db|0.01",
        "r,new|new|db|0.01",
        "u,Debezium update",
        "d,Debezium delete",
        "t,Debezium truncate",
        "x,operation 'x'"
    })
    void countsOnlyDebeziumsInserts(String operation, String expected) {
        Cube cube = cube(
                "",
                "[city, {name: a, field: after.city}, {name: s, field: source.name}]",
                "[{name: amount, scale: 2}]");
        String schema = record(
                "Envelope",
                "before",
                "['null'," + AvroData.SALE + "]",
                "after",
                "['null','Sale']",
                "source",
                record("Source", "name", "'string'"),
                "op",
                "'string'",
                "at",
                "'long'");
        String row = "{'Sale':{'at':0,'city':'%s','amount':" + bytes("01") + "}}";
        String after = "dt".contains(operation) ? "null" : row.formatted("new");

        assertThat(read(
                        cube,
                        schema,
                        "{'before':%s,'after':%s,'source':{'name':'db'},'op':'%s','at':999999999}"
                                .formatted(row.formatted("old"), after, operation)))
                .contains(expected)
                .doesNotStartWith("1970");
    }

    @Test
    void rejectsFlattenedUpdatesAndDeletes() {
        Cube cube = cube("", "[at]", "[]");
        String schema = record("S", "at", "'long'", "__op", "['null','string']", "__deleted", "'string'");

        assertThat(read(cube, schema, "{'at':0,'__op':{'string':'c'},'__deleted':'false'}"))
                .isEqualTo("0");
        assertThat(read(cube, schema, "{'at':0,'__op':{'string':'u'},'__deleted':'false'}"))
                .contains("update");
        assertThat(read(cube, schema, "{'at':0,'__op':null,'__deleted':'true'}"))
                .contains("delete");
    }

    @Test
    void skipsWhateverAvroWrites() throws IOException {
        Schema schema = schema(record(
                "S",
                "a",
                "{'type':'array','items':{'type':'map','values':['null','double','boolean','bytes']}}",
                "b",
                "{'type':'fixed','name':'F','size':3}",
                "c",
                "{'type':'enum','name':'E','symbols':['x','y']}",
                "d",
                "{'type':'array','items':'null'}",
                "e",
                record("R", "f", "'float'", "g", "'long'"),
                "city",
                "'string'"));
        Cube cube = cube("", "[city]", "[]");
        AvroEventReader reader =
                AvroEventReader.compile(schema, Fields.of(List.of(new Field("at", true), new Field("city", false))));
        for (Object value : new org.apache.avro.util.RandomData(schema, 200, 3)) {
            ByteArrayOutputStream out = new ByteArrayOutputStream();
            // This encoder writes arrays and maps in blocks with their sizes.
            BinaryEncoder encoder = new EncoderFactory().configureBlockSize(64).blockingBinaryEncoder(out, null);
            new GenericDatumWriter<>(schema).write(value, encoder);
            encoder.flush();

            assertThat(Events.outcome(cube, event -> {
                        event.date(0, 0);
                        reader.read(new AvroInput().reset(out.toByteArray(), 0, out.size()), event);
                    }))
                    .isEqualTo("1970-01-01|" + ((GenericRecord) value).get("city"));
        }
    }

    @Test
    void refusesFalseLengthsAndCountsAtOnce() {
        String huge = "feffffffffffffff7f";

        assertThat(skipping("'string'", huge)).contains("declares a length of 4611686018427387903");
        assertThat(skipping("'bytes'", "01")).contains("declares a length of -1");
        assertThat(skipping("{'type':'array','items':'int'}", huge)).contains("declares a length");
        assertThat(skipping("{'type':'array','items':" + record("Empty") + "}", huge + "00"))
                .isEqualTo("0");
        assertThat(skipping("['null','int']", "04")).contains("has no choice 2");
        assertThat(skipping("'long'", "ff".repeat(10))).contains("more than 64 bits");
        assertThat(skipping("'double'", "")).contains("ends before its last field");
    }

    @Test
    void refusesRecursiveAndDeepSchemas() {
        assertThat(skipping("['null','S']", "00")).contains("recursive: 'S' contains itself");
        assertThat(skipping("{'type':'array','items':".repeat(100) + "'int'" + "}".repeat(100), "00"))
                .contains("more than 64 deep");
    }

    @Test
    void aTypeThatDoublesAtEachLevelCostsNothing() {
        String type = record("T0");
        for (int i = 1; i < 50; i++) {
            type = record("T" + i, "a", type, "b", "'T" + (i - 1) + "'");
        }

        assertThat(skipping(type, "")).isEqualTo("0");
    }
}
