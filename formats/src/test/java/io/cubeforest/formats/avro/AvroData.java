package io.cubeforest.formats.avro;

import io.cubeforest.formats.event.Events;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;

/** Writes test records with Avro's own encoder. Single quotes in JSON stand for double ones. */
public final class AvroData {
    public static final String DECIMAL = "{'type':'bytes','logicalType':'decimal','precision':18,'scale':2}";

    /** The fields of {@link Events#SALES}. */
    public static final String SALE = record("Sale", "at", "'long'", "city", "'string'", "amount", DECIMAL);

    private AvroData() {}

    /** Returns a record's schema from the name and the type of each field in turn. */
    public static String record(String name, String... fields) {
        return IntStream.range(0, fields.length / 2)
                .mapToObj(i -> "{'name':'%s','type':%s}".formatted(fields[2 * i], fields[2 * i + 1]))
                .collect(Collectors.joining(",", "{'type':'record','name':'" + name + "','fields':[", "]}"))
                .replace('\'', '"');
    }

    public static Schema schema(String text) {
        return AvroSchemas.parse(text.replace('\'', '"'), List.of());
    }

    /** Encodes a value that is given in Avro's JSON encoding. */
    public static byte[] encode(String schemaText, String json) {
        try {
            Schema schema = schema(schemaText);
            Object value = new GenericDatumReader<>(schema)
                    .read(null, DecoderFactory.get().jsonDecoder(schema, json.replace('\'', '"')));
            ByteArrayOutputStream out = new ByteArrayOutputStream();
            new GenericDatumWriter<>(schema).write(value, EncoderFactory.get().directBinaryEncoder(out, null));
            return out.toByteArray();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns a {@link #SALE} on the first day of 1970. */
    public static byte[] sale(String city, int cents) {
        return encode(SALE, "{'at':0,'city':'%s','amount':%s}".formatted(city, bytes("%08x".formatted(cents))));
    }

    /** Spells bytes as Avro's JSON encoding does. */
    public static String bytes(String hex) {
        return "'" + hex.replaceAll("..", "\\\\u00$0") + "'";
    }

    /** Puts bytes, given in hex, before others. */
    public static byte[] prefixed(String hex, byte[] rest) {
        return HexFormat.of().parseHex(hex + HexFormat.of().formatHex(rest));
    }

    /** Frames a value by schema id. */
    public static byte[] framed(int id, byte[] value) {
        return prefixed("00%08x".formatted(id), value);
    }
}
