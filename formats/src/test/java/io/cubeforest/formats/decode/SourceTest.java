package io.cubeforest.formats.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.Events;
import io.cubeforest.formats.registry.FakeRegistry;
import io.cubeforest.progress.FieldNote;
import io.cubeforest.store.Batch;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.EncoderFactory;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.common.serialization.IntegerSerializer;
import org.apache.kafka.common.serialization.LongSerializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SourceTest {
    private static final String ORDER = """
            {'type':'record','name':'Order','fields':[
              {'name':'items','type':['null',{'type':'array','items':{'type':'record','name':'Line','fields':[
                {'name':'sku','type':'string'},{'name':'n','type':['null','long','string']}]}}]},
              {'name':'type','type':'string'},{'name':'shop','type':'string'},{'name':'n','type':'long'}]}""";

    private final FakeRegistry registry = new FakeRegistry();
    private int schemas;
    private Cube cube;
    private RecordDecoder decoder;

    @AfterEach
    void stop() {
        registry.close();
    }

    private void cube(String source, String levels, String measures) {
        cubeFile("{name: s, source: {%s}, dimensions: [{name: d, levels: [%s]}], measures: [%s]}"
                .formatted(source, levels, measures));
    }

    private void cubeFile(String yaml) {
        // What a store keeps must shape records alike.
        cube = CubeFile.parse(CubeFile.format(CubeFile.parse(yaml, "test")), "stored");
        decoder = new RecordDecoder(cube, new SchemaSources(registry.client(), Map.of()));
    }

    /** Returns the events and how many were left out, or the reason for a dead letter. */
    private String read(byte[] key, byte[] value, String... headers) {
        RecordHeaders all = new RecordHeaders();
        for (int i = 0; i < headers.length; i += 2) {
            all.add(headers[i], headers[i + 1].getBytes(UTF_8));
        }
        Batch batch = new Batch(cube, 1);
        try {
            int leftOut = decoder.decode(
                    new ConsumerRecord<>(
                            "sales",
                            0,
                            0,
                            1772359200000L,
                            TimestampType.CREATE_TIME,
                            0,
                            0,
                            key,
                            value,
                            all,
                            Optional.empty()),
                    batch);
            return (String.join(" ", Events.rows(batch)) + (leftOut == 0 ? "" : " -" + leftOut)).strip();
        } catch (BadEventException e) {
            assertThat(batch.size()).isZero();
            return "rejected: " + e.getMessage();
        }
    }

    private String read(String json) {
        return read(null, Feeds.json(json));
    }

    /** Frames a value that is given in Avro's JSON encoding. */
    private byte[] avro(String schemaText, String json) throws IOException {
        Schema schema = new Schema.Parser().parse(schemaText.replace('\'', '"'));
        registry.schema("/schemas/ids/" + ++schemas, schema.toString());
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        bytes.writeBytes(ByteBuffer.allocate(5).putInt(1, schemas).array());
        Encoder out = EncoderFactory.get().directBinaryEncoder(bytes, null);
        new GenericDatumWriter<>(schema)
                .write(
                        new GenericDatumReader<>(schema)
                                .read(null, DecoderFactory.get().jsonDecoder(schema, json.replace('\'', '"'))),
                        out);
        return bytes.toByteArray();
    }

    @Test
    void aFieldIsTheElementsAndElseTheRecords() {
        cube("each: order.lines", "shop, sku, {name: id, field: $value.sku}", "n");

        assertThat(
                        read(
                                "{'order':{'lines':[{'sku':'a','n':1},{'n':null,'shop':'t'},{}],'shop':'no'},'shop':'s','n':9,'sku':'o'}"))
                .isEqualTo("s|a|o|1 t|o|o|null s|o|o|9");
        assertThat(read("{'order':{'lines':'[{\\'sku\\':\\'a\\',\\'n\\':1}]'}}"))
                .isEqualTo("null|a|null|1");
        assertThat(Stream.of("{'order':{'lines':[]}}", "{'order':{'lines':null}}", "{'order':null}", "{}")
                        .map(this::read))
                .containsOnly("");
    }

    @Test
    void aRecordIsAllOrNothing() {
        cube("each: items", "sku", "n");

        assertThat(read("{'items':[{'n':1},{'n':'lots'}]}"))
                .isEqualTo("rejected: field 'n': 'lots' is not a number (in element 2 of 'items')");
        assertThat(read("{'items':[{'n':1},null]}")).contains("an element has no fields");
        assertThat(read("{'items':[{'n':1},7]}")).contains("an element has no fields");
        assertThat(read("{'items':{'n':1}}")).contains("'items': it is not a list");
        assertThat(read("{'items':[{'n':1,'N':2}]}")).contains("either could be");
        assertThat(read("[{'items':[{'n':1}]},{'items':[{'n':[]}]}]")).contains("it is an array");
        assertThat(read("[{'items':[{'n':1}]},{'items':[{'n':2}]}]")).isEqualTo("null|1 null|2");
    }

    @Test
    void listsMayBeNestedAndATotalCountsOncePerOrder() {
        cube("each: orders.lines, where: n > 0, once: total", "shop, {name: id, field: orders.id}", "n, total");

        assertThat(read("""
                {'orders':[{'id':1,'lines':[{'n':0,'id':7},{'n':1},{'n':2}],'total':30},
                           {'id':2,'lines':[]},{'id':3,'shop':'t','total':40,'lines':[{'n':4}]}],'shop':'s'}""")).isEqualTo("s|1|1|30 s|1|2|null t|3|4|40 -1");
        assertThat(read("{'orders':[{'lines':[{'n':1}]},{'lines':5}]}")).contains("it is not a list");
    }

    @Test
    void elementsMayBeSingleValues() throws IOException {
        cube("each: n", "shop", "n");

        assertThat(read("{'n':[1,2],'shop':'s'}")).isEqualTo("s|1 s|2");
        assertThat(read(
                        null,
                        avro(
                                "{'type':'record','name':'R','fields':[{'name':'n','type':{'type':'array','items':'long'}},{'name':'shop','type':'string'}]}",
                                "{'n':[1,2],'shop':'s'}")))
                .isEqualTo("s|1 s|2");
    }

    @Test
    void avroIsShapedAsJsonIs() throws IOException {
        cube("each: items, where: type = 'paid' AND sku <> 'gift', nulls: [ERROR]", "shop, sku", "n");
        String lines = "{'items':{'array':[{'sku':'a','n':{'long':1}},{'sku':'gift','n':{'string':'x'}},"
                + "{'sku':'b','n':null},{'sku':'c','n':{'string':'ERROR'}}]},'type':'%s','shop':'s','n':9}";

        assertThat(read(null, avro(ORDER, lines.formatted("paid")))).isEqualTo("s|a|1 s|b|null s|c|null -1");
        assertThat(read(null, avro(ORDER, lines.formatted("sent")))).isEqualTo("-4");
        assertThat(read(null, avro(ORDER, "{'items':null,'type':'paid','shop':'s','n':9}")))
                .isEmpty();
        assertThat(read(
                        null,
                        avro(
                                "{'type':'record','name':'Viewed','fields':[{'name':'page','type':'long'}]}",
                                "{'page':1}")))
                .isEqualTo("-1");
        assertThat(read(
                        null,
                        avro(
                                ORDER.replace("'name':'items'", "'name':'item'"),
                                "{'item':null,'type':'paid','shop':'s','n':9}")))
                .contains("has no field 'items'; did you mean 'item'?");
        assertThat(read(
                        null,
                        avro(
                                ORDER.replace("shop", "shops"),
                                lines.formatted("paid").replace("shop", "shops"))))
                .contains("has no field 'shop'; did you mean 'shops'?");
    }

    @Test
    void whatIsLeftOutIsNoErrorWhateverItHolds() {
        cube("where: \"n > 0 AND type = 'paid' AND coalesce(\\\"$header.kind\\\", 'sale') = 'sale'\"", "shop", "n");

        assertThat(Stream.of(
                                "{'type':'viewed','n':'x','shop':{'a':[]}}",
                                "{'n':[1]}",
                                "{'type':'paid','n':0,'shop':[]}")
                        .map(this::read))
                .containsOnly("-1");
        assertThat(read(null, Feeds.json("<page/>"), "kind", "view")).isEqualTo("-1");
        assertThat(read(null, Feeds.json("<page/>"))).contains("known framing");
        assertThat(read("{'type':'paid','n':'x'}")).contains("field 'n': 'x' is not a number");
    }

    @Test
    void aDeleteIsADeadLetterUnlessTheConditionRulesItOut() {
        String delete = "{'op':'d','before':{'type':'paid','n':1},'after':null}";
        cube("where: type = 'paid'", "shop", "n");
        assertThat(read(delete)).contains("delete is not a sale");
        assertThat(read(null, Feeds.json("{'type':'paid'}"), "__op", "u")).contains("update is not a sale");

        cube("where: op = 'c', each: items", "shop", "n");
        assertThat(read(delete)).isEqualTo("-1");
        assertThat(read("{'op':'c','before':null,'after':{'shop':'s','items':[{'n':1}]}}"))
                .isEqualTo("s|1");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '~', textBlock = """
            a = 'x' AND b IN (1, 2)                  # 'a':'x','b':'2.0'               # true
            b > 9                                    # 'b':'10'                        # true
            b > a                                    # 'b':'10','a':'9'                # true
            b > '9'                                  # 'b':'10'                        # false
            b = '7'                                  # 'b':7                           # true
            a = 'paid'                               # 'a':7                           # false
            b NOT IN (1, NULL)                       # 'b':2                           # false
            NOT (a = 'x')                            # 'b':2                           # false
            a IS DISTINCT FROM 'x'                   # 'b':2                           # true
            a IS NOT DISTINCT FROM c                 # 'b':2                           # true
            (a = 'x') IS NOT TRUE                    # 'b':2                           # true
            b > 0 OR a = 'x'                         # 'a':'x','b':'lots'              # true
            NOT (b > 0 AND a = 'x')                  # 'b':'lots'                      # bad
            b BETWEEN -1 AND 2 * 3 - 1               # 'b':5                           # true
            b > 1000                                 # 'b':'$1,200.50'                 # true
            b > 1000                                 # 'b':'1,200'                     # bad
            abs(-b) = 2 AND length(a) = 1            # 'a':'😀','b':2                  # true
            NOT test AND live = true                 # 'test':false,'live':'Yes'       # true
            a.b.c.d ILIKE 'T_%' AND a.e IS NULL      # 'a':{'b':{'c':{'d':'tea'}}}     # true
            lower(trim("Order Status")) = 'paid'     # 'order_status':' PAID '         # true
            a IS NOT NULL AND b IS NULL              # 'a':{'id':1}                    # true
            a LIKE '1!%' ESCAPE '!'                  # 'a':'10'                        # false
            a >= '2026-03-01'                        # 'a':1772359200000               # true
            a >= '2026-03-01'                        # 'a':'28 Feb 2026'               # false
            a < DATE '2026-03-01'                    # 'a':'2026-03-01T00:30:00+01:00' # true
            a::date = '2026-03-01'                   # 'a':'2026-03-01 10:00'          # true
            a >= '2026-03-01'                        # 'a':'2/3/2026'                  # bad
            $topic = 'sales' AND $timestamp > '2026-01-01' # 'a':1                     # true
            """)
    void triesConditionsAsSqlDoes(String condition, String fields, String expected) {
        cube("where: \"" + condition.replace("\"", "\\\"") + "\"", "shop", "");

        assertThat(read("{" + fields + "}").replaceFirst("rejected.*", "bad"))
                .isEqualTo(Map.of("true", "null", "false", "-1", "bad", "bad").get(expected));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '~', textBlock = """
            a = = 1             # column 5
            sum(a) > 1          # sum() cannot be used here
            a / 2 > 1           # the operator /
            a IN (SELECT 1)     # cannot be used here
            a + 1               # not a condition
            a > '2026-13-45'    # not a possible date
            """)
    void refusesAConditionThatCannotBeTried(String condition, String reason) {
        assertThatThrownBy(() -> cube("where: \"" + condition + "\"", "shop", ""))
                .hasMessageContaining(reason);
    }

    @Test
    void warnsOfASourceFieldThatNoRecordHas() {
        cube("each: item, where: stauts = 'paid'", "shop", "");
        read("{'items':[{}],'status':'paid'}");
        assertThat(decoder.history().warnings()).singleElement().asString().contains("'item'", "did you mean 'items'?");

        read("{'item':[{}],'status':'paid'}");
        assertThat(decoder.history().warnings())
                .singleElement()
                .asString()
                .contains("'stauts'", "did you mean 'status'?");

        read("{'item':[{}],'shop':'s','stauts':'paid'}");
        List<FieldNote> notes = decoder.history().notes();
        cube("each: item, where: stauts = 'paid'", "shop", "");
        decoder.history().restore(notes);
        read("{}");
        assertThat(decoder.history().warnings()).isEmpty();
    }

    @Test
    void spellingsOfNullMatchTextAndNumbers() {
        cube("nulls: [N/A, '', -1, null]", "shop", "n");

        assertThat(Stream.of("{'shop':' N/A','n':-1.0}", "{'shop':'null','n':''}", "{'shop':-1,'n':'-1.00'}")
                        .map(this::read))
                .containsOnly("null|null");
        assertThat(read("{'shop':'n/a','n':1}")).isEqualTo("n/a|1");
    }

    @Test
    void readsWhatKafkaHasBesideTheValue() throws IOException {
        cubeFile("""
                {name: s, dimensions: [{name: t, type: time, field: $timestamp, levels: [hour]},
                  {name: d, levels: [{name: feed, field: $topic}, {name: shop, field: $key.shop}, {name: till, field: $header.till-id}]}]}""");
        byte[] empty = Feeds.json("{}");

        assertThat(read(Feeds.json("{'shop':'s'}"), empty, "Till-Id", "1", "till-id", "2"))
                .isEqualTo("2026-03-01T10|sales|s|2");
        assertThat(read(
                        avro("{'type':'record','name':'K','fields':[{'name':'shop','type':'long'}]}", "{'shop':7}"),
                        empty))
                .isEqualTo("2026-03-01T10|sales|7|null");
        assertThat(read(null, empty, RecordReader.TIMESTAMP_HEADER, "1700000000000"))
                .isEqualTo("2023-11-14T22|sales|null|null");
        assertThat(read(Feeds.json("north"), empty)).contains("'$key' is a single value");
        // A value's own field of such a name was read before Kafka's were.
        assertThat(read("{'$timestamp':'2020-01-01'}")).startsWith("2020-01-01T00");
    }

    @Test
    void readsAWholeKeyHoweverItWasSerialized() throws IOException {
        cube("", "{name: shop, field: $key}", "");

        try (LongSerializer longs = new LongSerializer();
                IntegerSerializer ints = new IntegerSerializer()) {
            assertThat(Stream.of(
                                    Feeds.json("42"),
                                    Feeds.json("'42'"),
                                    Feeds.json("{'schema':{'type':'int32'},'payload':42}"),
                                    longs.serialize("", 42L),
                                    ints.serialize("", 42),
                                    avro("'string'", "'42'"),
                                    avro("'long'", "42"))
                            .map(key -> read(key, Feeds.json("{}"))))
                    .containsOnly("42");
        }
        assertThat(read(new byte[] {-1, -2}, Feeds.json("{}"))).contains("the record's key cannot be read");
    }

    @Test
    void aTimeMayBeMadeOfSeveralFields() {
        cubeFile("""
                {name: s, keep_events: true, dimensions: [{name: t, type: time, field: [Date, Time], levels: [hour]}],
                 attributes: [{name: at, type: timestamp, field: [Date, Time]}]}""");

        assertThat(Stream.of(
                                "{'date':'2026-03-01','time':'14:30'}",
                                "{'date':'2026-03-01T00:00:00Z','time':'1899-12-30 14:30:00'}",
                                "{'date':[2026,3,1],'time':'2:30 PM'}",
                                "{'date':20260301,'time':'15:30:00+01:00'}")
                        .map(this::read))
                .containsOnly("2026-03-01T14|2026-03-01T14:30:00Z");
        assertThat(read("{'date':'2026-03-01'}")).contains("field 'Time' is empty");
        assertThat(read("{'date':'2026-03-01','time':'0930'}")).matches("rejected.*|2026-03-01T09.*");
        assertThat(read("{'date':'2026-03-01','time':0.5}")).startsWith("rejected");

        cubeFile("{name: s, dimensions: [{name: t, type: time, field: [y, m, d], format: yyyy M d, levels: [day]}]}");
        assertThat(read("{'y':2026,'m':3,'d':1}")).isEqualTo("2026-03-01");
    }
}
