package io.cubeforest.ingest.publish;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.files.BadRows;
import io.cubeforest.files.EventConsumer;
import io.cubeforest.files.EventFiles;
import io.cubeforest.files.InputTables;
import io.cubeforest.files.Row;
import io.cubeforest.files.input.SpoolFile;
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
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import org.apache.avro.Schema;

/**
 * Files, checked and encoded in full before any event is sent. The events wait in the temporary directory, so a bad
 * last row sends nothing and a transaction lasts only as long as the sending.
 */
public final class EncodedEvents implements AutoCloseable {
    private static final int BUFFER_BYTES = 1 << 16;

    private final EventEncoder encoder;
    private final SpoolFile spool;
    private final DataOutputStream spooled;
    private final Map<Integer, Integer> schemaIds = new LinkedHashMap<>();
    private List<LoadedFile> files = List.of();
    private long events;
    private long leftOut;
    private long bytes;

    private EncodedEvents(Cube cube) throws IOException {
        this.encoder = new EventEncoder(cube);
        this.spool = new SpoolFile();
        this.spooled = new DataOutputStream(new BufferedOutputStream(spool.output(), BUFFER_BYTES));
    }

    /** Reads the files. It fails as {@code load} would. */
    public static EncodedEvents of(Cube cube, InputTables tables, BadRows badRows) {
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
        private final List<Map.Entry<Integer, byte[]>> held = new ArrayList<>();

        @Override
        public void accept(Row row, Batch batch) {
            try {
                int schemaKey = encoder.encode(row, batch);
                held.add(Map.entry(schemaKey, encoder.record().toByteArray()));
            } catch (IOException e) {
                throw spoolFailure(e);
            }
        }

        @Override
        public void endRecord(boolean counted) {
            if (counted) {
                held.forEach(event -> add(event.getKey(), event.getValue()));
            }
            held.clear();
        }
    }

    private void add(int schemaKey, byte[] value) {
        try {
            schemaIds.putIfAbsent(schemaKey, -1);
            spooled.writeInt(schemaKey);
            spooled.writeInt(value.length);
            spooled.write(value);
            events++;
            bytes += value.length;
        } catch (IOException e) {
            throw spoolFailure(e);
        }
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
    void forEach(Consumer<byte[]> values) {
        try (DataInputStream in = new DataInputStream(new BufferedInputStream(spool.input(), BUFFER_BYTES))) {
            for (long event = 0; event < events; event++) {
                int id = schemaIds.getOrDefault(in.readInt(), -1);
                byte[] value = new byte[in.readInt()];
                in.readFully(value);
                values.accept(EventEncoder.withSchemaId(value, id));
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
