package io.cubeforest.files.parquet;

import io.cubeforest.error.BadEventException;
import io.cubeforest.files.input.AvroBlocks;
import io.cubeforest.files.input.InputFile;
import io.cubeforest.formats.avro.AvroSchemas;
import io.cubeforest.formats.event.Fields;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongConsumer;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.EncoderFactory;
import org.apache.commons.lang3.StringUtils;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.Util;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.schema.MessageType;
import org.jspecify.annotations.Nullable;

/** A Parquet file as Avro records, so that its types, nested fields and lists are read as on a topic. */
public final class ParquetFile implements AvroBlocks {
    private static final int FOOTER_BYTES_MAX = 64 << 20;
    private static final int MAGIC = 0x31524150;
    private static final int BLOCK_BYTES = 1 << 16;

    private final Path path;
    private final FileMetaData footer;
    private final MessageType stored;
    private final AvroMapping.OfRecord mapping;
    private final Schema schema;

    private ParquetFile(Path path, FileMetaData footer) {
        SchemaNode root = SchemaNode.of(footer.getSchema());
        this.path = path;
        this.footer = footer;
        this.stored = new MessageType("row", root.storedFields());
        this.mapping = AvroMapping.ofRecord(root, new AtomicInteger());
        this.schema = AvroSchemas.parse(mapping.schema().toString(), List.of());
    }

    /**
     * Reads the footer.
     *
     * @throws BadEventException if it is damaged
     */
    public static ParquetFile of(InputFile input) throws IOException {
        Path path = input.randomAccess();
        try (FileChannel file = FileChannel.open(path)) {
            long end = file.size() - 2 * Integer.BYTES;
            ByteBuffer tail = ByteBuffer.allocate(2 * Integer.BYTES).order(ByteOrder.LITTLE_ENDIAN);
            if (end < 0 || file.read(tail, end) < tail.capacity() || tail.getInt(Integer.BYTES) != MAGIC) {
                throw new EOFException("it does not end as a Parquet file does");
            }
            int size = tail.getInt(0);
            try {
                if (size < 0 || size > Math.min(end, FOOTER_BYTES_MAX)) {
                    throw new IOException("its footer claims " + size + " bytes, and the limit is 64 MiB");
                }
                byte[] bytes =
                        Channels.newInputStream(file.position(end - size)).readNBytes(size);
                return new ParquetFile(path, Util.readFileMetaData(new ByteArrayInputStream(bytes)));
            } catch (IOException | RuntimeException e) {
                throw damaged(e);
            }
        }
    }

    /** The library reports what it cannot decode in whatever exception that leads to. */
    private static BadEventException damaged(Exception cause) {
        return new BadEventException(Objects.requireNonNullElse(cause.getMessage(), "it is damaged"));
    }

    @Override
    public Schema schema() {
        return schema;
    }

    @Override
    public Pass open(LongConsumer progress) throws IOException {
        return new Rows(FileChannel.open(path), progress);
    }

    private final class Rows implements Pass {
        private final FileChannel file;
        private final LongConsumer progress;
        private final Iterator<RowGroup> groups = footer.getRow_groups().iterator();
        private @Nullable RecordReader<Group> records;
        private long rowsLeft;
        private long bytesRead;

        Rows(FileChannel file, LongConsumer progress) {
            this.file = file;
            this.progress = progress;
        }

        @Override
        public @Nullable Block next() {
            Block block;
            try {
                block = read();
            } catch (IOException | RuntimeException e) {
                throw damaged(e);
            }
            // A listener may throw to end the work, which is no damage.
            progress.accept(bytesRead);
            bytesRead = 0;
            return block;
        }

        private @Nullable Block read() throws IOException {
            while (rowsLeft <= 0) {
                if (!groups.hasNext()) {
                    return null;
                }
                RowGroup group = groups.next();
                rowsLeft = group.getNum_rows();
                records = rowsLeft <= 0
                        ? null
                        : new ColumnIOFactory(footer.getCreated_by())
                                .getColumnIO(stored)
                                .getRecordReader(new Pages(group), new GroupRecordConverter(stored));
            }
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            BinaryEncoder out = EncoderFactory.get().binaryEncoder(bytes, null);
            int count = 0;
            for (; rowsLeft > 0 && bytes.size() < BLOCK_BYTES && count < BLOCK_BYTES; rowsLeft--, count++) {
                mapping.writer().write(Objects.requireNonNull(records).read(), out);
            }
            out.flush();
            return new Block(bytes.toByteArray(), count);
        }

        @Override
        public void close() throws IOException {
            file.close();
        }

        private final class Pages implements PageReadStore {
            private final RowGroup group;

            Pages(RowGroup group) {
                this.group = group;
            }

            @Override
            public PageReader getPageReader(ColumnDescriptor column) {
                List<String> wanted = List.of(column.getPath());
                ColumnChunk chunk = group.getColumns().stream()
                        .filter(other -> other.isSetMeta_data()
                                && !other.isSetCrypto_metadata()
                                && StringUtils.isEmpty(other.getFile_path())
                                && other.getMeta_data().getPath_in_schema().equals(wanted))
                        .findFirst()
                        .orElseThrow(
                                () -> new BadEventException("the column %s is missing, encrypted or in another file"
                                        .formatted(Fields.quote(String.join(".", wanted)))));
                return new ColumnPages(file, chunk.getMeta_data(), bytes -> bytesRead += bytes);
            }

            @Override
            public long getRowCount() {
                return group.getNum_rows();
            }
        }
    }
}
