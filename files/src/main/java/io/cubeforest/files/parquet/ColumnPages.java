package io.cubeforest.files.parquet;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import io.cubeforest.formats.event.Fields;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.Objects;
import java.util.function.LongConsumer;
import java.util.zip.CRC32;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.compressors.lz4.BlockLZ4CompressorInputStream;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.page.DataPage;
import org.apache.parquet.column.page.DataPageV1;
import org.apache.parquet.column.page.DataPageV2;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.DictionaryPageHeader;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.Util;
import org.jspecify.annotations.Nullable;
import org.xerial.snappy.Snappy;

/** The pages of one column in one row group. Only the dictionary and the current page are in memory. */
final class ColumnPages implements PageReader {
    private static final int PAGE_BYTES_MAX = 256 << 20;

    private final FileChannel file;
    private final ColumnMetaData column;
    private final LongConsumer progress;
    private long position;
    private long valuesLeft;

    ColumnPages(FileChannel file, ColumnMetaData column, LongConsumer progress) {
        this.file = file;
        this.column = column;
        this.progress = progress;
        long dictionary = column.getDictionary_page_offset();
        this.position =
                dictionary > 0 ? Math.min(dictionary, column.getData_page_offset()) : column.getData_page_offset();
        this.valuesLeft = column.getNum_values();
    }

    @Override
    public long getTotalValueCount() {
        return column.getNum_values();
    }

    @Override
    public @Nullable DictionaryPage readDictionaryPage() {
        try {
            long start = position;
            PageHeader header = header();
            if (header.getType() != PageType.DICTIONARY_PAGE) {
                position = start;
                return null;
            }
            DictionaryPageHeader page = header.getDictionary_page_header();
            if (page.getNum_values() > header.getUncompressed_page_size() * 8L) {
                throw new IOException("a dictionary claims more values than it has room for");
            }
            return new DictionaryPage(
                    expand(body(header), 0, header.getUncompressed_page_size()),
                    page.getNum_values(),
                    encoding(page.getEncoding()));
        } catch (IOException e) {
            throw new UncheckedIOException(e.getMessage(), e);
        }
    }

    @Override
    public @Nullable DataPage readPage() {
        try {
            while (valuesLeft > 0) {
                PageHeader header = header();
                byte[] body = body(header);
                if (header.getType() == PageType.DATA_PAGE || header.getType() == PageType.DATA_PAGE_V2) {
                    DataPage page = header.getType() == PageType.DATA_PAGE
                            ? firstVersion(header, body)
                            : secondVersion(header, body);
                    valuesLeft -= page.getValueCount();
                    if (page.getValueCount() > 0) {
                        return page;
                    }
                }
            }
            return null;
        } catch (IOException e) {
            throw new UncheckedIOException(e.getMessage(), e);
        }
    }

    private DataPage firstVersion(PageHeader header, byte[] body) throws IOException {
        DataPageHeader page = header.getData_page_header();
        int size = header.getUncompressed_page_size();
        return new DataPageV1(
                expand(body, 0, size),
                page.getNum_values(),
                size,
                null,
                encoding(page.getRepetition_level_encoding()),
                encoding(page.getDefinition_level_encoding()),
                encoding(page.getEncoding()));
    }

    /** The levels come first, and are never compressed. */
    private DataPage secondVersion(PageHeader header, byte[] body) throws IOException {
        DataPageHeaderV2 page = header.getData_page_header_v2();
        int repetition = page.getRepetition_levels_byte_length();
        int levels = repetition + page.getDefinition_levels_byte_length();
        Objects.checkFromToIndex(repetition, levels, body.length);
        return DataPageV2.uncompressed(
                page.getNum_rows(),
                page.getNum_nulls(),
                page.getNum_values(),
                BytesInput.from(body, 0, repetition),
                BytesInput.from(body, repetition, levels - repetition),
                encoding(page.getEncoding()),
                page.isIs_compressed() && levels < body.length
                        ? expand(body, levels, header.getUncompressed_page_size() - levels)
                        : BytesInput.from(body, levels, body.length - levels),
                null);
    }

    private PageHeader header() throws IOException {
        BoundedInputStream in = BoundedInputStream.builder()
                .setInputStream(new BufferedInputStream(Channels.newInputStream(file.position(position)), 512))
                .get();
        PageHeader header = Util.readPageHeader(in);
        position += in.getCount();
        for (int size : new int[] {header.getCompressed_page_size(), header.getUncompressed_page_size()}) {
            if (size < 0 || size > PAGE_BYTES_MAX) {
                throw new IOException("a page claims " + size + " bytes, and the limit is 256 MiB");
            }
        }
        return header;
    }

    private byte[] body(PageHeader header) throws IOException {
        byte[] body = Channels.newInputStream(file.position(position)).readNBytes(header.getCompressed_page_size());
        position += body.length;
        progress.accept(body.length);
        CRC32 checksum = new CRC32();
        checksum.update(body);
        if (body.length < header.getCompressed_page_size()
                || (header.isSetCrc() && header.getCrc() != (int) checksum.getValue())) {
            throw new IOException("a page of the column " + Fields.quote(String.join(".", column.getPath_in_schema()))
                    + " is damaged");
        }
        return body;
    }

    private BytesInput expand(byte[] body, int from, int size) throws IOException {
        InputStream stored = new ByteArrayInputStream(body, from, body.length - from);
        try (InputStream in = switch (column.getCodec()) {
            case UNCOMPRESSED -> stored;
            case SNAPPY -> snappy(stored.readAllBytes(), size);
            case GZIP -> new GZIPInputStream(stored);
            case ZSTD -> new ZstdInputStreamNoFinalizer(stored);
            case LZ4_RAW -> new BlockLZ4CompressorInputStream(stored);
            default ->
                throw new IOException("it is compressed with %s; write it with snappy, zstd, gzip or lz4_raw"
                        .formatted(column.getCodec()));
        }) {
            byte[] page = in.readNBytes(size);
            if (page.length < size || in.read() >= 0) {
                throw new IOException("a page does not have the size that it claims");
            }
            return BytesInput.from(page);
        }
    }

    private static InputStream snappy(byte[] stored, int size) throws IOException {
        if (Snappy.uncompressedLength(stored) != size) {
            throw new IOException("a page does not have the size that it claims");
        }
        return new ByteArrayInputStream(Snappy.uncompress(stored));
    }

    private static Encoding encoding(org.apache.parquet.format.Encoding stored) {
        return Encoding.valueOf(stored.name());
    }
}
