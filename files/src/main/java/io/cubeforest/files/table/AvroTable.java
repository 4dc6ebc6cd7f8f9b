package io.cubeforest.files.table;

import io.cubeforest.cube.Field;
import io.cubeforest.error.BadEventException;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.files.input.FileContent;
import io.cubeforest.formats.avro.AvroEnvelopes;
import io.cubeforest.formats.avro.AvroEventReader;
import io.cubeforest.formats.avro.AvroInput;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.ValueSink;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.LongConsumer;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.apache.avro.file.DataFileConstants;
import org.apache.avro.file.DataFileStream;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.jspecify.annotations.Nullable;

/** An Avro container file. The library unpacks its blocks, and the reader that topics use reads the records. */
record AvroTable(FileContent content, Schema schema, long blocks) implements NestedTable {
    private static final int BLOCK_BYTES_MAX = 256 << 20;
    private static final int COLUMNS_MAX = 1000;

    static AvroTable of(FileContent content) throws IOException {
        try (InputStream in = new BufferedInputStream(content.file().open(bytes -> {}))) {
            long blocks = countBlocks(in);
            try (DataFileStream<Object> container = open(content, bytes -> {})) {
                return new AvroTable(content, container.getSchema(), blocks);
            }
        } catch (AvroRuntimeException | UnsupportedOperationException e) {
            throw damaged(content.file().name(), e);
        }
    }

    /** Walks the framing, because the library takes a file that is cut off, or an empty block, for the end. */
    private static long countBlocks(InputStream in) throws IOException {
        BinaryDecoder frames = DecoderFactory.get().directBinaryDecoder(in, null);
        in.skipNBytes(DataFileConstants.MAGIC.length);
        for (long entries = frames.readMapStart(); entries > 0; entries = frames.mapNext()) {
            for (long i = 0; i < entries * 2; i++) {
                skipSized(frames, in);
            }
        }
        for (long blocks = 0; ; blocks++) {
            in.skipNBytes(DataFileConstants.SYNC_SIZE);
            in.mark(1);
            if (in.read() < 0) {
                return blocks;
            }
            in.reset();
            frames.readLong();
            skipSized(frames, in);
        }
    }

    private static void skipSized(BinaryDecoder frames, InputStream in) throws IOException {
        long size = frames.readLong();
        if (size < 0 || size > BLOCK_BYTES_MAX) {
            throw new AvroRuntimeException("a block claims " + size + " bytes, and the limit is 256 MiB");
        }
        in.skipNBytes(size);
    }

    private static DataFileStream<Object> open(FileContent content, LongConsumer progress) throws IOException {
        return new DataFileStream<>(content.file().open(progress), new GenericDatumReader<>());
    }

    private static CubeforestException damaged(String place, Exception cause) {
        return CubeforestException.invalid(place + ": the Avro file cannot be read: " + cause.getMessage());
    }

    @Override
    public String place(long line) {
        return content.file().name() + ", record " + line;
    }

    @Override
    public List<String> columns() {
        // This refuses a recursive schema, on which the walk would not end.
        compile(Fields.of(List.of()));
        List<String> columns = new ArrayList<>();
        Schema.Field row = schema.getType() == Schema.Type.RECORD ? AvroEnvelopes.row(schema) : null;
        addColumns("", row != null ? row.schema() : schema, columns);
        return columns.stream().distinct().toList();
    }

    private void addColumns(String prefix, Schema type, List<String> columns) {
        if (type.isUnion()) {
            type.getTypes().forEach(branch -> addColumns(prefix, branch, columns));
        } else if (type.getType() == Schema.Type.RECORD) {
            for (Schema.Field field : type.getFields()) {
                if (columns.size() >= COLUMNS_MAX) {
                    return;
                }
                try {
                    compile(Fields.of(List.of(new Field(prefix + field.name(), false))));
                    columns.add(prefix + field.name());
                } catch (CubeforestException notAValue) {
                    addColumns(prefix + field.name() + ".", field.schema(), columns);
                }
            }
        }
    }

    private AvroEventReader compile(Fields fields) {
        try {
            return AvroEventReader.compile(schema, fields);
        } catch (BadEventException e) {
            throw CubeforestException.invalid(content.file().name() + ": " + e.getMessage());
        }
    }

    @Override
    public Cursor rows(Fields fields, LongConsumer progress) throws IOException {
        return new Pass(fields, progress);
    }

    private final class Pass implements Cursor {
        private final AvroEventReader reader;
        private final ValueSink sink;
        private final DataFileStream<Object> container;
        private final AvroInput input = new AvroInput();
        private byte[] block = {};
        private long blocksLeft = blocks;
        private long recordsLeft;
        private long record;
        private int start;
        private int end;

        Pass(Fields fields, LongConsumer progress) throws IOException {
            this.reader = compile(fields);
            this.sink = new ValueSink(fields);
            this.container = open(content, progress);
        }

        @Override
        public boolean next() throws IOException {
            record++;
            try {
                input.rewind(end);
                while (recordsLeft <= 0) {
                    if (input.remaining() > 0) {
                        throw new AvroRuntimeException("a block has bytes after its last record");
                    }
                    if (blocksLeft-- == 0) {
                        return false;
                    }
                    nextBlock();
                }
                recordsLeft--;
                start = input.position();
                reader.skip(input, sink);
                end = input.position();
                return true;
            } catch (AvroRuntimeException | BadEventException e) {
                throw damaged(place(record), e);
            }
        }

        private void nextBlock() throws IOException {
            if (container.hasNext()) {
                recordsLeft = container.getBlockCount();
                ByteBuffer bytes = container.nextBlock();
                block = new byte[bytes.remaining()];
                bytes.get(block);
                input.reset(block, 0, block.length);
            } else if (container.getBlockCount() != 0) {
                throw new AvroRuntimeException("a block is cut off");
            }
        }

        @Override
        public long line() {
            return record;
        }

        @Override
        public void read(@Nullable Object[] values) {
            give(sink.into(values));
        }

        @Override
        public void give(FieldSink target) {
            input.rewind(start);
            reader.read(input, target);
        }

        @Override
        public boolean isImprecise(int field) {
            return sink.isImprecise(field);
        }

        @Override
        public String text() {
            try {
                BinaryDecoder bytes = DecoderFactory.get().binaryDecoder(block, start, end - start, null);
                return GenericData.get().toString(new GenericDatumReader<>(schema).read(null, bytes));
            } catch (IOException | RuntimeException e) {
                return HexFormat.of().formatHex(block, start, end);
            }
        }

        @Override
        public void close() throws IOException {
            container.close();
        }
    }
}
