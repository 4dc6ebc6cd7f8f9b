package io.cubeforest.files.table;

import io.cubeforest.error.BadEventException;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.files.input.AvroBlocks;
import io.cubeforest.files.input.AvroContainer;
import io.cubeforest.files.input.FileContent;
import io.cubeforest.files.input.FileFormat;
import io.cubeforest.files.parquet.ParquetFile;
import io.cubeforest.formats.avro.AvroEventReader;
import io.cubeforest.formats.avro.AvroInput;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.Outline;
import io.cubeforest.formats.event.ValueSink;
import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.function.LongConsumer;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.jspecify.annotations.Nullable;

/** An Avro container or a Parquet file, whose records are read as those of a topic are. */
record AvroTable(FileContent content, AvroBlocks blocks) implements NestedTable {

    static AvroTable of(FileContent content) throws IOException {
        try {
            return new AvroTable(
                    content,
                    content.format() == FileFormat.PARQUET
                            ? ParquetFile.of(content.file())
                            : AvroContainer.of(content.file()));
        } catch (AvroRuntimeException | UnsupportedOperationException | BadEventException e) {
            throw damaged(content, content.file().name(), e);
        }
    }

    private static CubeforestException damaged(FileContent content, String place, Exception cause) {
        return CubeforestException.invalid("%s: the %s file cannot be read: %s"
                .formatted(place, content.format() == FileFormat.PARQUET ? "Parquet" : "Avro", cause.getMessage()));
    }

    private Schema schema() {
        return blocks.schema();
    }

    @Override
    public String place(long line) {
        return content.file().name() + ", record " + line;
    }

    @Override
    public List<String> columns() {
        return outline().stream().filter(name -> !name.contains(Outline.LIST)).toList();
    }

    @Override
    public List<String> outline() {
        return compile(Fields.of(List.of())).outline().outline();
    }

    private AvroEventReader compile(Fields fields) {
        try {
            return AvroEventReader.compile(schema(), fields);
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
        private final AvroBlocks.Pass container;
        private final AvroInput input = new AvroInput();
        private byte[] block = {};
        private long recordsLeft;
        private long record;
        private int start;
        private int end;

        Pass(Fields fields, LongConsumer progress) throws IOException {
            this.reader = compile(fields);
            this.sink = new ValueSink(fields);
            this.container = blocks.open(progress);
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
                    AvroBlocks.Block next = container.next();
                    if (next == null) {
                        return false;
                    }
                    block = next.bytes();
                    recordsLeft = next.records();
                    input.reset(block, 0, block.length);
                }
                recordsLeft--;
                start = input.position();
                reader.skip(input, sink);
                end = input.position();
                return true;
            } catch (AvroRuntimeException | BadEventException e) {
                throw damaged(content, place(record), e);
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
                return GenericData.get().toString(new GenericDatumReader<>(schema()).read(null, bytes));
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
