package io.cubeforest.formats.decode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.TextFormat;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.formats.event.EventSink;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.Outline;
import io.cubeforest.formats.event.ValueSink;
import io.cubeforest.formats.protobuf.ProtobufEventReader;
import io.cubeforest.formats.protobuf.ProtobufSchemas;
import io.cubeforest.formats.registry.FakeRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Messages are written by Protobuf's own library, from its text format. */
class ProtobufTest {
    private static final String HEAD = """
            syntax = "proto3";
            package shop;
            import "confluent/meta.proto";
            import "confluent/type/decimal.proto";
            import "google/protobuf/duration.proto";
            import "google/protobuf/struct.proto";
            import "google/protobuf/timestamp.proto";
            import "google/protobuf/wrappers.proto";
            import "google/type/date.proto";
            import "google/type/datetime.proto";
            import "google/type/decimal.proto";
            import "google/type/money.proto";
            import "google/type/timeofday.proto";
            """;

    private final FakeRegistry registry = new FakeRegistry();
    private Descriptor type;
    private Cube cube;
    private RecordDecoder decoder;

    @AfterEach
    void stop() {
        registry.close();
    }

    private void given(String messages, String source, String levels, String measures) {
        String schema = messages.startsWith("syntax") ? messages : HEAD + messages;
        registry.schema("/schemas/ids/1", schema, "'schemaType':'PROTOBUF'");
        type = ProtobufSchemas.parse(schema, Map.of()).getMessageTypes().get(0);
        cube = CubeFile.parse(
                "{name: s, source: {%s}, dimensions: [{name: d, levels: [%s]}], measures: [%s]}"
                        .formatted(source, levels, measures),
                "test");
        decoder = new RecordDecoder(cube, new SchemaSources(registry.client(), Map.of()));
    }

    private static byte[] message(Descriptor type, String... parts) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        for (String part : parts) {
            DynamicMessage.Builder message = DynamicMessage.newBuilder(type);
            TextFormat.merge(part, message);
            message.build().writeTo(bytes);
        }
        return bytes.toByteArray();
    }

    /** Reads the first message, of which several parts are merged. */
    private String read(String... parts) throws IOException {
        return framed("000000000100", message(type, parts));
    }

    private String framed(String prefix, byte[] message) {
        byte[] start = HexFormat.of().parseHex(prefix);
        return String.join(
                " ",
                Feeds.byTopic(
                        decoder,
                        cube,
                        ByteBuffer.allocate(start.length + message.length)
                                .put(start)
                                .put(message)
                                .array()));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '~', textBlock = """
            int32                       # v: -5                                # -5
            sint32                      # v: -5                                # -5
            sfixed32                    # v: -5                                # -5
            fixed32                     # v: 4294967295                        # 4294967295
            sint64                      # v: -9007199254740993                 # -9007199254740993
            uint64                      # v: 18446744073709551615              # 18446744073709551615
            bool                        # v: true                              # true
            Kind                        # v: GIFT                              # GIFT
            Kind                        # v: 7                                 # 7
            Kind                        # ~~                                   # SALE
            int64                       # ~~                                   # 0
            string                      # ~~                                   # ~~
            optional int64              # ~~                                   # null
            optional int64              # v: 0                                 # 0
            google.protobuf.Int64Value  # ~~                                   # null
            google.protobuf.Int64Value  # v {}                                 # 0
            google.protobuf.StringValue # v { value: 'Köln' }                  # Köln
            google.protobuf.Value       # v { number_value: 3 }                # 3
            google.protobuf.Timestamp   # v { seconds: 1772359200 nanos: 5000 } # 2026-03-01T10:00:00.000005Z
            google.type.Date            # v { year: 2026 month: 3 day: 1 }     # 2026-03-01
            google.type.Date            # v { year: 2026 month: 3 }            # rejected: field 'v': the date lacks its year, month or day
            google.type.TimeOfDay       # v { hours: 9 }                       # 09:00:00
            google.type.DateTime        # v { year: 2026 month: 3 day: 1 hours: 9 } # 2026-03-01T09:00:00
            google.type.DateTime        # v { year: 2026 month: 3 day: 1 hours: 9 utc_offset { seconds: 3600 } } # 2026-03-01T08:00:00Z
            google.type.DateTime        # v { year: 2026 month: 3 day: 1 hours: 9 time_zone { id: 'Asia/Tokyo' } } # 2026-03-01T00:00:00Z
            bytes                       # v: 'a'                               # rejected: field 'v': it is bytes, which have no meaning here
            repeated int32              # v: 1                                 # rejected: field 'v': it is in a repeated field; name that under 'each'
            """)
    void readsEachTypeAsAMember(String declared, String value, String expected) throws IOException {
        given("message M { %s v = 1; } enum Kind { SALE = 0; GIFT = 1; }".formatted(declared), "", "v", "");

        assertThat(read(value)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '~', textBlock = """
            float                       # v: 19.99                                       # 19.990
            google.protobuf.DoubleValue # v { value: 0.1 }                               # 0.100
            google.protobuf.Duration    # v { seconds: 90 nanos: 500000000 }             # 90.500
            google.type.Money           # v { units: -1 nanos: -750000000 }              # -1.750
            google.type.Money           # v { nanos: -10000000 }                         # -0.010
            google.type.Money           # v { units: 9007199254740993 nanos: 1000000 }   # 9007199254740993.001
            google.type.Money           # v { units: 1 nanos: -1 }                       # rejected
            google.type.Money           # v { units: 1 nanos: 100000 }                   # rejected
            google.type.Decimal         # v { value: '1.200' }                           # 1.200
            google.type.Decimal         # v { value: '+2.5e2' }                          # 250.000
            google.type.Decimal         # v { value: '1,5' }                             # rejected
            confluent.type.Decimal      # v { value: '\\377\\001' scale: 2 }             # -2.550
            """)
    void readsAmountsExactly(String declared, String value, String expected) throws IOException {
        given("message M { %s v = 1; }".formatted(declared), "", "{name: a, optional: true}", "{name: v, scale: 3}");

        assertThat(read(value).replace("null|", "")).startsWith(expected);
    }

    @Test
    void currenciesAreNotAddedUpUnlessALevelTellsThemApart() throws IOException {
        String schema = "message M { google.type.Money v = 1; string shop = 2; }";
        for (String source : List.of("", "nulls: [x]")) {
            given(schema, source, "shop", "v");
            assertThat(read("v { currency_code: 'EUR' units: 1 }")).isEqualTo("|1");
            assertThat(read("v { currency_code: 'JPY' units: 1 }")).contains("earlier amounts are in EUR");
        }

        given(schema, "", "{name: c, field: v.currency_code}", "v");
        assertThat(read("v { currency_code: 'EUR' units: 1 }") + read("v { currency_code: 'JPY' units: 2 }"))
                .isEqualTo("EUR|1JPY|2");
    }

    @Test
    void followsProtobufsRulesForPartsThatComeTwice() throws IOException {
        given("""
                message M { M in = 1; string a = 2; oneof pay { string card = 3; string cash = 4; } map<string, int32> tags = 5; }""", "", "a, {name: x, field: in.a}, {name: y, field: in.in.a}, card, {name: t, field: tags.till}", "");

        assertThat(
                        read(
                                "a: 'old' in { a: 'x' } card: 'visa' tags { key: 'till' value: 1 }",
                                "a: 'new' in { in { a: 'y' } } cash: 'eur' tags { key: 'till' value: 2 } tags { key: 'other' }"))
                .isEqualTo("new|x|y|null|2");
        assertThat(read("")).isEqualTo("|null|null|null|null");
    }

    @Test
    void aDeclaredDefaultCounts() throws IOException {
        given(
                "syntax = \"proto2\"; message M { optional string a = 1 [default = \"web\"]; optional sint32 n = 2 [default = -1]; optional int32 m = 3; }",
                "",
                "a",
                "n, m");

        assertThat(read("")).isEqualTo("web|-1|null");
    }

    @Test
    void isShapedAsOtherFormatsAre() throws IOException {
        given(
                """
                message Event { oneof kind { Order paid = 1; int32 viewed = 2; } string shop = 3; }
                message Order { message Line { string sku = 1; int32 n = 2; } repeated Line lines = 1; google.protobuf.Struct more = 2; }""",
                "each: paid.lines, where: paid IS NOT NULL AND n > 0",
                "shop, sku, {name: via, field: paid.more.via}",
                "n");

        assertThat(read("""
                shop: 's' paid { lines { sku: 'a' n: 1 } lines { sku: 'b' } lines { sku: 'c' n: 3 }
                  more { fields { key: 'via' value { string_value: 'app' } } } }""")).isEqualTo("s|a|app|1 s|c|app|3");
        assertThat(read("viewed: 1")).isEmpty();

        given("message M { repeated sint32 n = 1; string shop = 2; }", "each: n", "shop", "n");
        assertThat(read("n: [1, -2] shop: 's'")).isEqualTo("s|1 s|-2");
    }

    @Test
    void saysWhatAMessageHasForProposingACube() {
        given(
                "message M { M parent = 1; bytes raw = 2; repeated Line lines = 3; google.protobuf.Timestamp at = 4; } message Line { google.type.Money price = 1; }",
                "",
                "at",
                "");
        List<String> names = new ArrayList<>();
        Fields none = Fields.of(List.of());

        new ProtobufEventReader(none).read(type, new byte[0], 0, new EventSink() {
            @Override
            public FieldSink fields() {
                return new ValueSink(none);
            }

            @Override
            public void describe(Outline record) {
                names.addAll(record.outline());
            }

            @Override
            public void beginEvent(int eventsInRecord) {}

            @Override
            public void endEvent() {}
        });

        assertThat(Outline.withoutMixed(names))
                .containsExactly("lines[].", "lines[].price", "lines[].price.currency_code", "at");
    }

    @Test
    void anUpdateInDebeziumsEnvelopeIsNoSale() throws IOException {
        given(
                "message Envelope { Value before = 1; Value after = 2; string op = 3; message Value { string shop = 1; } }",
                "",
                "shop",
                "");

        assertThat(read("op: 'c' after { shop: 's' }")).isEqualTo("s");
        assertThat(read("op: 'u' after { shop: 's' }")).contains("update is not a sale");
    }

    @Test
    void theIndexesSayWhichMessageItIs() throws IOException {
        given(
                "message A { int32 other = 1; } message B { message C {} message D { string shop = 2; } string shop = 1; }",
                "",
                "shop",
                "");
        Descriptor b = type.getFile().getMessageTypes().get(1);

        assertThat(framed("00000000010202", message(b, "shop: 'b'"))).isEqualTo("b");
        assertThat(framed("0000000001040202", message(b.getNestedTypes().get(1), "shop: 'd'")))
                .isEqualTo("d");
        assertThat(read("other: 1")).contains("the Protobuf message 'shop.A' has no field 'shop'");
        assertThat(framed("00000000010204", new byte[0])).contains("name no message");
    }

    @Test
    void damagedBytesAreRejectedAndNothingElseIsThrown() throws IOException {
        given("""
                message M { repeated Line lines = 1; map<string, string> tags = 2; google.protobuf.Timestamp at = 3; }
                message Line { google.type.Money n = 1; google.type.DateTime day = 2; }""", "each: lines", "at, day, {name: t, field: tags.a}", "n");
        byte[] good = message(
                type,
                "lines { n { units: 1 } day { year: 2026 month: 1 day: 2 } } lines {} tags { key: 'a' value: 'b' } at { seconds: 1772359200 }");
        assertThat(framed("000000000100", Arrays.copyOf(good, good.length - 1))).contains("it ends inside a field");

        Random random = new Random(1);
        int rejected = 0;
        for (int round = 0; round < 2000; round++) {
            byte[] damaged = good.clone();
            random.ints(2, 0, good.length).forEach(at -> damaged[at] = (byte) random.nextInt());
            rejected += framed("000000000100", damaged).startsWith("rejected") ? 1 : 0;
        }
        assertThat(rejected).isBetween(400, 1999);
    }

    @Test
    void aSchemaThatCannotBeUsedSaysWhy() {
        assertThatThrownBy(() -> ProtobufSchemas.parse("message M { int32 = 1; }", Map.of()))
                .hasMessageContaining("not valid");
        assertThatThrownBy(() -> ProtobufSchemas.parse("import \"a.proto\"; message M { optional A a = 1; }", Map.of()))
                .hasMessageContaining("\"A\" is not defined");
        assertThatThrownBy(() -> ProtobufSchemas.parse("import \"a.proto\";", Map.of("a.proto", "import \"a.proto\";")))
                .hasMessageContaining("imports itself");
    }
}
