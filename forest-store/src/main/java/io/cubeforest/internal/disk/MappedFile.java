package io.cubeforest.internal.disk;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;

/**
 * A whole file in memory. A buffer holds under 2 GiB, so a file is mapped in chunks, which overlap so that any
 * {@link #SPAN_MAX} bytes lie within one.
 */
public final class MappedFile {
    /** The longest stretch that can be read from one buffer. */
    public static final int SPAN_MAX = 1 << 21;

    private static final int CHUNK_BITS = 30;

    private final ByteBuffer[] chunks;
    private final int chunkBits;
    private final long length;
    private final Runnable unmap;

    private MappedFile(int chunkBits, long length, Runnable unmap) {
        this.unmap = unmap;
        this.chunks = new ByteBuffer[(int) (length >>> chunkBits) + 1];
        this.chunkBits = chunkBits;
        this.length = length;
    }

    static MappedFile of(FileChannel channel) throws IOException {
        FileMapper mapper = FileMapper.create();
        MappedFile mapping = new MappedFile(CHUNK_BITS, channel.size(), mapper::unmapAll);
        for (int i = 0; i < mapping.chunks.length; i++) {
            mapping.chunks[i] = mapper.map(channel, (long) i << CHUNK_BITS, mapping.chunkLength(i))
                    .order(ByteOrder.LITTLE_ENDIAN);
        }
        return mapping;
    }

    /** Views an array as a file, in chunks of {@code 2^chunkBits} bytes. */
    public static MappedFile of(byte[] bytes, int chunkBits) {
        MappedFile mapping = new MappedFile(chunkBits, bytes.length, () -> {});
        for (int i = 0; i < mapping.chunks.length; i++) {
            mapping.chunks[i] = ByteBuffer.wrap(bytes)
                    .slice(i << chunkBits, mapping.chunkLength(i))
                    .order(ByteOrder.LITTLE_ENDIAN);
        }
        return mapping;
    }

    private int chunkLength(int chunk) {
        return (int) Math.min((1L << chunkBits) + SPAN_MAX, length - ((long) chunk << chunkBits));
    }

    public long length() {
        return length;
    }

    ByteBuffer buffer(long offset) {
        return chunks[(int) (offset >>> chunkBits)];
    }

    int position(long offset) {
        return (int) offset & ((1 << chunkBits) - 1);
    }

    /**
     * Throws the {@link InternalError} of any read on this thread that the disk could not serve. Java 17 lets such a
     * read return rubbish, and raises the error only at the thread's next call into the runtime, such as this one.
     */
    static void raiseFault() {
        var unused = new byte[0][0];
    }

    /** Unmaps now, so that a deleted file's space is freed. Any later read may crash the JVM. */
    void close() {
        unmap.run();
    }
}
