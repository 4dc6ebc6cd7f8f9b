package io.cubeforest.bench.kafka;

import com.google.protobuf.CodedOutputStream;
import com.google.type.Date;
import com.google.type.Money;
import io.cubeforest.bench.workload.Sale;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.time.LocalDate;

/** Sales as Protobuf messages in Confluent's framing. */
public final class SaleProtobuf {
    public static final String SCHEMA = """
            syntax = "proto3";
            import "google/type/date.proto";
            import "google/type/money.proto";
            message LineItem {
              google.type.Date ship_date = 1;
              string supplier = 2;
              string nation = 3;
              string customer = 4;
              google.type.Money price = 5;
            }
            """;

    private static final int NANOS_PER_CENT = 10_000_000;

    private SaleProtobuf() {}

    public static byte[] encode(Sale sale, int schemaId) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(100);
        // The last byte names the file's first message.
        bytes.writeBytes(ByteBuffer.allocate(6).putInt(1, schemaId).array());
        CodedOutputStream out = CodedOutputStream.newInstance(bytes, 128);
        LocalDate day = LocalDate.ofEpochDay(sale.shipDay());
        try {
            out.writeMessage(
                    1,
                    Date.newBuilder()
                            .setYear(day.getYear())
                            .setMonth(day.getMonthValue())
                            .setDay(day.getDayOfMonth())
                            .build());
            out.writeString(2, sale.supplier().name());
            out.writeString(3, sale.nation().name());
            out.writeString(4, sale.customer().name());
            out.writeMessage(
                    5,
                    Money.newBuilder()
                            .setCurrencyCode("USD")
                            .setUnits(sale.priceCents() / 100)
                            .setNanos((int) (sale.priceCents() % 100) * NANOS_PER_CENT)
                            .build());
            out.flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }
}
