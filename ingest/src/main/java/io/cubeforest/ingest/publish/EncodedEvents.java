package io.cubeforest.ingest.publish;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.files.BadRows;
import io.cubeforest.files.EventConsumer;
import io.cubeforest.files.EventFiles;
import io.cubeforest.files.FileChanges;
import io.cubeforest.files.InputTables;
import io.cubeforest.files.Row;
import io.cubeforest.files.input.SpoolFile;
import io.cubeforest.formats.event.RowChange;
import io.cubeforest.formats.event.UnappliedChangeException;
import io.cubeforest.progress.LoadedFile;
import io.cubeforest.store.Batch;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import org.apache.avro.Schema;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Files, checked and encoded in full before any event is sent. The events wait in the temporary directory, so a bad
 * last row sends nothing and a transaction lasts only as long as the sending.
 */
public final class EncodedEvents implements AutoCloseable {
    private static final int BUFFER_BYTES = 1 << 16;

    private static final int TOMBSTONE = -1;

    /** An event's value, and the key of its schema. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Encoded(int schemaKey, byte[] value, boolean isSubtracted) {}

    private final Cube cube;
    private final EventEncoder encoder;
    private final SpoolFile spool;
    private final DataOutputStream spooled;
    private final Map<Integer, Integer> schemaIds = new LinkedHashMap<>();
    private List<LoadedFile> files = List.of();
    private long records;
    private long events;
    private long leftOut;
    private long bytes;

    private EncodedEvents(Cube cube) throws IOException {
        this.cube = cube;
        this.encoder = new EventEncoder(cube);
        this.spool = new SpoolFile();
        this.spooled = new DataOutputStream(new BufferedOutputStream(spool.output(), BUFFER_BYTES));
    }

    /** Reads the files. It fails as {@code load} would. */
    public static EncodedEvents of(Cube cube, InputTables tables, BadRows badRows) {
        ShapedRecord.requireFlat(cube, "publish");
        EventFiles files = EventFiles.survey(cube, tables);
        try {
            EncodedEvents encoded = new EncodedEvents(cube);
            try {
                encoded.files = files.readRows(badRows, encoded.new Spooler()).stream()
                        .filter(file -> file.events() > 0)
                        .toList();
                encoded.leftOut = files.leftOut();
                encoded.spooled.flush();
                return encoded;
            } catch (IOException | RuntimeException e) {
                encoded.close();
                throw e;
            }
        } catch (IOException e) {
            throw spoolFailure(e);
        }
    }

    /** Holds a record's events back until it is known that all of them are good. */
    private final class Spooler implements EventConsumer {
        private final List<Encoded> held = new ArrayList<>();
        private final FileChanges changes = new FileChanges(cube, false);
        private @Nullable RowChange change;

        @Override
        public void accept(Row row, Batch batch) {
            try {
                int schemaKey = encoder.encode(row, batch);
                held.add(new Encoded(schemaKey, encoder.record().toByteArray(), row.isSubtracted()));
            } catch (IOException e) {
                throw spoolFailure(e);
            }
        }

        @Override
        public void change(RowChange next, Supplier<String> recordText) {
            changes.check(next, recordText);
            if (next.kind() == RowChange.Kind.TRUNCATE) {
                throw new UnappliedChangeException(
                        "a truncate cannot be published; use 'load', or leave out all that comes before it");
            }
            change = next;
        }

        @Override
        public void endRecord(boolean counted) {
            String key = change == null ? null : change.key();
            if (counted) {
                held.forEach(event -> add(key, event));
                if (key != null && held.isEmpty()) {
                    add(key, null);
                }
                if (change != null && change.formerKey() != null) {
                    add(change.formerKey(), null);
                }
            }
            held.clear();
            change = null;
        }
    }

    private void add(@Nullable String key, @Nullable Encoded event) {
        try {
            records++;
            if (!cube.source().key().isEmpty()) {
                spooled.writeUTF(Objects.requireNonNull(key));
            }
            spooled.writeInt(event == null ? TOMBSTONE : event.value().length);
            if (event != null) {
                schemaIds.putIfAbsent(event.schemaKey(), -1);
                spooled.write(event.value());
                spooled.writeInt(event.schemaKey());
                spooled.writeBoolean(event.isSubtracted());
                events += event.isSubtracted() ? 0 : 1;
                bytes += event.value().length;
            }
        } catch (IOException e) {
            throw spoolFailure(e);
        }
    }

    /** Tells whether there is neither an event nor a delete to send. */
    boolean isEmpty() {
        return records == 0;
    }

    /** Returns how many rows the cube's {@code where} left out. */
    public long leftOut() {
        return leftOut;
    }

    public long events() {
        return events;
    }

    /** Returns the files that have any events. */
    List<LoadedFile> files() {
        return files;
    }

    /** Returns the size of all the records' values. */
    long bytes() {
        return bytes;
    }

    /** Gets an id for each schema that the events use. */
    void register(ToIntFunction<Schema> registry) {
        schemaIds.replaceAll((key, unknown) -> registry.applyAsInt(encoder.schema(key)));
    }

    /** Gives each event in Confluent's framing, once its schema is registered. */
    void forEach(String topic, Consumer<ProducerRecord<byte[], byte[]>> consumer) {
        try (DataInputStream in = new DataInputStream(new BufferedInputStream(spool.input(), BUFFER_BYTES))) {
            for (long record = 0; record < records; record++) {
                String key = cube.source().key().isEmpty() ? null : in.readUTF();
                int length = in.readInt();
                byte[] value = length == TOMBSTONE
                        ? null
                        : EventEncoder.withSchemaId(in.readNBytes(length), schemaIds.getOrDefault(in.readInt(), -1));
                consumer.accept(
                        new ShapedRecord(key, value, value != null && in.readBoolean()).to(topic, cube.source()));
            }
        } catch (IOException e) {
            throw spoolFailure(e);
        }
    }

    @Override
    public void close() {
        try {
            spool.close();
        } catch (IOException e) {
            throw spoolFailure(e);
        }
    }

    private static CubeforestException spoolFailure(IOException cause) {
        return new CubeforestException(
                Kind.IO,
                "cannot keep the events in %s until they are sent (%s); name another directory with JAVA_OPTS=-Djava.io.tmpdir=DIR"
                        .formatted(System.getProperty("java.io.tmpdir"), cause.getMessage()),
                cause);
    }
}
