package io.cubeforest.ingest.prepare;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * One table's part of a global store. A row is found by the key in its value, so the format of Kafka keys does not
 * matter; those only say which row a later record replaces.
 */
final class TableStore {
    private final KeyValueStore<String, byte[]> store;
    /** Under a row's key: its Kafka key, and then its values. */
    private final String rows;
    /** Under a Kafka key: the row's key. */
    private final String keys;
    /** Under a Kafka key: why its row cannot be read. */
    private final String faults;

    TableStore(KeyValueStore<String, byte[]> store, int table) {
        this.store = store;
        this.rows = table + "r";
        this.keys = table + "k";
        this.faults = table + "f";
    }

    static String name(String topic) {
        return "table-" + topic;
    }

    /** Returns the values of the row with this key, or null if there is none. */
    @Nullable
    List<@Nullable Object> find(String key) {
        byte[] row = store.get(rows + key);
        if (row == null) {
            return null;
        }
        List<@Nullable Object> values = decode(row);
        return values.subList(1, values.size());
    }

    /** Returns the reason for one of the rows that cannot be read, or null if all can. */
    @Nullable
    String anyFault() {
        try (KeyValueIterator<String, byte[]> found = store.prefixScan(faults, new StringSerializer())) {
            return found.hasNext() ? new String(found.next().value, UTF_8) : null;
        }
    }

    /** The new row is written before the old one goes, so that a join meanwhile sees one of them. */
    void put(String kafkaKey, String key, List<@Nullable Object> values) {
        List<@Nullable Object> row = new ArrayList<>(values);
        row.add(0, kafkaKey);
        store.put(rows + key, encode(row));
        replaceKey(kafkaKey, key);
        store.delete(faults + kafkaKey);
    }

    void remove(String kafkaKey) {
        replaceKey(kafkaKey, null);
        store.delete(faults + kafkaKey);
    }

    /** Also removes the earlier row, which is known to be out of date. */
    void markUnreadable(String kafkaKey, String reason) {
        store.put(faults + kafkaKey, reason.getBytes(UTF_8));
        replaceKey(kafkaKey, null);
    }

    private void replaceKey(String kafkaKey, @Nullable String key) {
        byte[] stored = store.get(keys + kafkaKey);
        String earlier = stored == null ? null : new String(stored, UTF_8);
        if (earlier != null && !earlier.equals(key)) {
            byte[] row = store.get(rows + earlier);
            // Another record may have taken that key over since.
            if (row != null && kafkaKey.equals(decode(row).get(0))) {
                store.delete(rows + earlier);
            }
        }
        store.put(keys + kafkaKey, key == null ? null : key.getBytes(UTF_8));
    }

    private static byte[] encode(List<@Nullable Object> values) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            for (Object value : values) {
                String text = String.valueOf(value);
                out.writeUTF(value == null ? "" : value.getClass().getSimpleName());
                out.writeInt(text.length());
                out.writeChars(text);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    private static List<@Nullable Object> decode(byte[] row) {
        List<@Nullable Object> values = new ArrayList<>();
        try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(row))) {
            while (in.available() > 0) {
                String type = in.readUTF();
                String text = ByteBuffer.wrap(in.readNBytes(Character.BYTES * in.readInt()))
                        .asCharBuffer()
                        .toString();
                values.add(
                        switch (type) {
                            case "" -> null;
                            case "BigDecimal" -> new BigDecimal(text);
                            case "Double" -> Double.valueOf(text);
                            case "Float" -> Float.valueOf(text);
                            case "Instant" -> Instant.parse(text);
                            case "LocalDate" -> LocalDate.parse(text);
                            case "LocalDateTime" -> LocalDateTime.parse(text);
                            default -> text;
                        });
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return values;
    }
}
