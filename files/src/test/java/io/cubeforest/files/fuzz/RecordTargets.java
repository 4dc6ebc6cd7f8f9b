package io.cubeforest.files.fuzz;

import static io.cubeforest.formats.avro.AvroData.DECIMAL;
import static io.cubeforest.formats.avro.AvroData.bytes;
import static io.cubeforest.formats.avro.AvroData.record;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.avro.AvroData;
import io.cubeforest.formats.avro.AvroEventReader;
import io.cubeforest.formats.avro.AvroInput;
import io.cubeforest.formats.avro.AvroSchemas;
import io.cubeforest.formats.decode.Feeds;
import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.formats.decode.SchemaSources;
import io.cubeforest.formats.event.EventBuilder;
import io.cubeforest.formats.event.Events;
import io.cubeforest.store.Batch;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.kafka.common.header.internals.RecordHeaders;

/** The decoders of Kafka records. */
final class RecordTargets {
    private static final Cube CUBE = CubeFile.parse("""
            name: sales
            time_zone: Europe/Berlin
            dimensions:
              - {name: time, type: time, field: at, levels: [day]}
              - {name: place, levels: [{name: city, field: store.city}, {name: tag, field: tags.a, optional: true}]}
              - {name: size, levels: [{name: units, field: n, type: integer}, {name: when, field: at}]}
            measures:
              - {name: amount, scale: 2}
              - {name: revenue, product: [n, amount], scale: 3, rounding: half_even}
            keep_events: true
            attributes: [{name: at, type: timestamp}, {name: count, field: n, type: integer}, {name: price, field: amount}]
            """, "test");
    private static final String ROW = record(
            "Row",
            "at",
            "[{'type':'long','logicalType':'timestamp-micros'},{'type':'int','logicalType':'date'},'string','double']",
            "store",
            "['null'," + record("Store", "city", "['string',{'type':'enum','name':'E','symbols':['a']}]") + "]",
            "tags",
            "{'type':'map','values':'string'}",
            "lines",
            "{'type':'array','items':['null','boolean',{'type':'fixed','name':'F','size':2}]}",
            "n",
            "['long','float','string']",
            "amount",
            "[" + DECIMAL + ",'double','string',"
                    + record("io.debezium.data.VariableScaleDecimal", "scale", "'int'", "value", "'bytes'") + "]");
    private static final String ENVELOPE =
            record("Envelope", "before", "['null'," + ROW + "]", "after", "['null','Row']", "op", "'string'");
    private static final Schema SCHEMA = AvroData.schema(ENVELOPE);
    private static final long FINGERPRINT = SchemaNormalization.parsingFingerprint64(SCHEMA);
    private static final List<byte[]> VALUES = List.of(
            value("{'long':1709298000000000}", "{'long':3}", "{'bytes':" + bytes("07cf") + "}"),
            value("{'string':'2024-03-01T13:00:00Z'}", "{'string':'3.0'}", "{'double':19.99}"),
            value("{'int':19783}", "{'float':3}", "{'io.debezium.data.VariableScaleDecimal':{'scale':1,'value':'a'}}"));
    private static final String CONNECT = """
            {'schema':{'fields':[{'field':'at','name':'io.debezium.time.NanoTimestamp'},
              {'field':'amount','type':'bytes','name':'org.apache.kafka.connect.data.Decimal','parameters':{'scale':'2'}}]},
             'payload':{'at':1709298000000000000,'amount':'B88=','n':2}}""";

    private RecordTargets() {}

    static List<FuzzTarget> all() {
        RecordDecoder decoder = new RecordDecoder(CUBE, new SchemaSources(null, Map.of(FINGERPRINT, SCHEMA)));
        Batch batch = new Batch(CUBE, 2);
        List<byte[]> framed = VALUES.stream()
                .map(value -> AvroData.prefixed("c301%016x".formatted(Long.reverseBytes(FINGERPRINT)), value))
                .toList();
        Consumer<byte[]> records = value -> {
            batch.clear();
            try {
                decoder.decode(Feeds.record(value, new RecordHeaders()), batch);
            } catch (BadEventException e) {
                // Nothing of a rejected record may show in the next.
                decoder.decode(Feeds.record("{\"at\":\"1970-01-01\"}".getBytes(UTF_8), new RecordHeaders()), batch);
                assertThat(Events.rows(batch))
                        .containsExactly(
                                "1970-01-01|null|null|null|1970-01-01|null|null|1969-12-31T23:00:00Z|null|null");
                throw e;
            }
        };
        List<EventBuilder> times = Stream.of(null, "epoch_days", "d/M/yyyy", "dd MMM yy HH:mm XXX")
                .map(format -> new EventBuilder(Events.berlinHours(format)))
                .toList();
        Batch hours = new Batch(Events.berlinHours(null), 1);
        return List.of(
                new FuzzTarget("avro", framed, records),
                new FuzzTarget(
                        "json",
                        texts(
                                CONNECT,
                                "{'at':1709298000000,'store':{'city':'Köln'},'tags':{'a':true},'n':2.0,'amount':19.99,'x':[1,{}]}",
                                "{'op':'c','before':null,'after':{'at':'1 Mar 2024','n':'2','amount':'1e2'}}"),
                        records),
                new FuzzTarget("schema", texts(ENVELOPE), text -> readWithSchema(new String(text, UTF_8), batch)),
                new FuzzTarget(
                        "time",
                        texts(
                                "02024-03-01T13:00:00.5+01:00[Europe/Berlin]",
                                "0March 1st, 2024 1:15 pm",
                                "119783.5",
                                "21/2/2024 13:00",
                                "301 Mar 24 13:00 Z"),
                        text -> {
                            if (text.length > 0) {
                                EventBuilder event = times.get(text[0] & 3);
                                event.begin(hours);
                                event.text(0, text, 1, text.length - 1);
                            }
                        }));
    }

    private static void readWithSchema(String schema, Batch batch) {
        EventBuilder event = new EventBuilder(CUBE);
        AvroEventReader reader = AvroEventReader.compile(
                AvroSchemas.parse(schema, List.of()), event.fields(), () -> Optional.of(SCHEMA));
        for (byte[] value : VALUES) {
            batch.clear();
            event.begin(batch);
            reader.read(new AvroInput().reset(value, 0, value.length), event);
            event.add();
        }
    }

    private static byte[] value(String at, String units, String amount) {
        return AvroData.encode(ENVELOPE, """
                {'before':null,'op':'c','after':{'Row':{'at':%s,'store':{'Store':{'city':{'string':'Köln'}}},
                 'tags':{'a':'b'},'lines':[null,{'boolean':true},{'F':'ab'}],'n':%s,'amount':%s}}}
                """.formatted(at, units, amount));
    }

    static List<byte[]> texts(String... texts) {
        return Stream.of(texts)
                .map(text -> text.replace('\'', '"').getBytes(UTF_8))
                .toList();
    }
}
