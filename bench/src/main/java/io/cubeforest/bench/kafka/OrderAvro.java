package io.cubeforest.bench.kafka;

import io.cubeforest.bench.workload.Sale;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.List;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.EncoderFactory;

/** One customer's sales as an order with a list of lines, in Avro and Confluent's framing. */
public final class OrderAvro {
    public static final String SCHEMA = """
            {"type": "record", "name": "Order", "fields": [
              {"name": "nation", "type": "string"},
              {"name": "customer", "type": "string"},
              {"name": "lines", "type": {"type": "array", "items": {"type": "record", "name": "Line", "fields": [
                {"name": "ship_date", "type": {"type": "int", "logicalType": "date"}},
                {"name": "supplier", "type": "string"},
                {"name": "price", "type": {"type": "bytes", "logicalType": "decimal", "precision": 15, "scale": 2}}]}}}]}
            """;

    private OrderAvro() {}

    public static byte[] encode(List<Sale> lines, int schemaId) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(200);
        bytes.writeBytes(ByteBuffer.allocate(5).putInt(1, schemaId).array());
        BinaryEncoder encoder = EncoderFactory.get().directBinaryEncoder(bytes, null);
        try {
            encoder.writeString(lines.get(0).nation().name());
            encoder.writeString(lines.get(0).customer().name());
            encoder.writeArrayStart();
            encoder.setItemCount(lines.size());
            for (Sale line : lines) {
                encoder.startItem();
                encoder.writeInt(line.shipDay());
                encoder.writeString(line.supplier().name());
                encoder.writeBytes(BigInteger.valueOf(line.priceCents()).toByteArray());
            }
            encoder.writeArrayEnd();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }
}
