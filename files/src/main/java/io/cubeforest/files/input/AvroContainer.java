package io.cubeforest.files.input;

import io.cubeforest.error.BadEventException;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.function.LongConsumer;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.apache.avro.file.DataFileConstants;
import org.apache.avro.file.DataFileStream;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.jspecify.annotations.Nullable;

/** An Avro container file, whose blocks the library unpacks. */
public record AvroContainer(InputFile file, Schema schema, long blocks) implements AvroBlocks {
    private static final int BLOCK_BYTES_MAX = 256 << 20;

    public static AvroContainer of(InputFile file) throws IOException {
        try (InputStream in = new BufferedInputStream(file.open(bytes -> {}))) {
            long blocks = countBlocks(in);
            try (DataFileStream<Object> container = container(file, bytes -> {})) {
                return new AvroContainer(file, container.getSchema(), blocks);
            }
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

    private static DataFileStream<Object> container(InputFile file, LongConsumer progress) throws IOException {
        return new DataFileStream<>(file.open(progress), new GenericDatumReader<>());
    }

    @Override
    public Pass open(LongConsumer progress) throws IOException {
        DataFileStream<Object> container = container(file, progress);
        return new Pass() {
            private long blocksLeft = blocks;

            @Override
            public @Nullable Block next() throws IOException {
                while (blocksLeft-- > 0) {
                    if (container.hasNext()) {
                        long records = container.getBlockCount();
                        ByteBuffer stored = container.nextBlock();
                        byte[] bytes = new byte[stored.remaining()];
                        stored.get(bytes);
                        return new Block(bytes, records);
                    }
                    if (container.getBlockCount() != 0) {
                        throw new BadEventException("a block is cut off");
                    }
                }
                return null;
            }

            @Override
            public void close() throws IOException {
                container.close();
            }
        };
    }
}
