package io.cubeforest.bench.kafka;

import io.cubeforest.bench.workload.Sale;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.DatumReader;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;

/** Sales as Avro records in Confluent's framing. An instance serves one thread. */
final class SaleAvro {
    static final Schema SCHEMA = new Schema.Parser().parse("""
            {"type": "record", "name": "LineItem", "fields": [
              {"name": "ship_date", "type": {"type": "int", "logicalType": "date"}},
              {"name": "supplier", "type": "string"},
              {"name": "nation", "type": "string"},
              {"name": "customer", "type": "string"},
              {"name": "price", "type": {"type": "bytes", "logicalType": "decimal", "precision": 15, "scale": 2}}]}
            """);

    private static final int HEADER_BYTES = 5;

    private final DatumReader<GenericRecord> reader =
            new GenericDatumReader<>(SCHEMA, SCHEMA, new GenericData().setFastReaderEnabled(true));
    private final GenericRecord record = new GenericData.Record(SCHEMA);
    private final BinaryDecoder decoder = DecoderFactory.get().binaryDecoder(new byte[0], null);

    static byte[] encode(Sale sale, int schemaId) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(80);
        bytes.writeBytes(ByteBuffer.allocate(HEADER_BYTES).putInt(1, schemaId).array());
        BinaryEncoder encoder = EncoderFactory.get().directBinaryEncoder(bytes, null);
        try {
            encoder.writeInt(sale.shipDay());
            encoder.writeString(sale.supplier().name());
            encoder.writeString(sale.nation().name());
            encoder.writeString(sale.customer().name());
            encoder.writeBytes(BigInteger.valueOf(sale.priceCents()).toByteArray());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    /** Decodes with Avro's fast reader, into a record that the next call overwrites. */
    GenericRecord decode(byte[] value) {
        try {
            return reader.read(
                    record,
                    DecoderFactory.get().binaryDecoder(value, HEADER_BYTES, value.length - HEADER_BYTES, decoder));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static long cents(GenericRecord sale) {
        ByteBuffer price = (ByteBuffer) sale.get(4);
        long cents = price.get(price.position());
        for (int i = price.position() + 1; i < price.limit(); i++) {
            cents = cents << 8 | (price.get(i) & 0xFF);
        }
        return cents;
    }
}
