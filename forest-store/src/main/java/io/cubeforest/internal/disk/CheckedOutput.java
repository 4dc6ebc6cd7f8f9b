package io.cubeforest.internal.disk;

import static io.cubeforest.internal.disk.CheckedFile.PAGE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.zip.CRC32C;

/** Writes a {@link CheckedFile}. It keeps 4 bytes of heap for each 4 KiB written. */
@SuppressWarnings("ByteBufferBackingArray") // The buffer is allocated here, so its array starts at 0.
public final class CheckedOutput implements Closeable {
    private static final int FLUSH_BYTES = 1 << 16;
    private static final int SPARE_BYTES = 1 << 16;

    private final Disk.Output file;
    private final long identity;
    private final CRC32C crc = new CRC32C();
    private ByteBuffer buffer = allocate(SPARE_BYTES);
    private long flushed;
    private int[] checksums = new int[64];
    private int pages;

    public CheckedOutput(Disk.Output file, long identity, int format) {
        this.file = file;
        this.identity = identity;
        buffer.putLong(CheckedFile.MAGIC).putInt(format);
    }

    private static ByteBuffer allocate(int bytes) {
        return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    public long position() {
        return flushed + buffer.position();
    }

    /** Returns a little-endian heap buffer with room for this many bytes, to be written at its position. */
    public ByteBuffer reserve(int bytes) throws IOException {
        if (buffer.remaining() < bytes) {
            flush(buffer.position() / FLUSH_BYTES * FLUSH_BYTES);
            if (buffer.remaining() < bytes) {
                buffer = allocate(FLUSH_BYTES + Math.max(bytes, SPARE_BYTES)).put(buffer.flip());
            }
        }
        return buffer;
    }

    public void writeInt(int value) throws IOException {
        reserve(Integer.BYTES).putInt(value);
    }

    public void writeLong(long value) throws IOException {
        reserve(Long.BYTES).putLong(value);
    }

    public void writeLongs(long[] values, int count) throws IOException {
        for (int at = 0; at < count; at += PAGE) {
            int length = Math.min(PAGE, count - at);
            ByteBuffer room = reserve(length * Long.BYTES);
            room.asLongBuffer().put(values, at, length);
            room.position(room.position() + length * Long.BYTES);
        }
    }

    public void write(byte[] bytes, int from, int to) throws IOException {
        for (int at = from; at < to; at += SPARE_BYTES) {
            int length = Math.min(SPARE_BYTES, to - at);
            reserve(length).put(bytes, at, length);
        }
    }

    /** Copies a stretch of another file, checking it on the way. */
    public void copy(CheckedFile source, long from, long to) throws IOException {
        for (long at = from; at < to; at += PAGE) {
            int length = (int) Math.min(PAGE, to - at);
            write(source.getBytes(at, length), 0, length);
        }
    }

    private void flush(int length) throws IOException {
        if (length == 0) {
            return;
        }
        for (int at = 0; at < length; at += PAGE) {
            if (pages == checksums.length) {
                checksums = Arrays.copyOf(checksums, pages * 2);
            }
            checksums[pages++] = checksum(at, Math.min(PAGE, length - at));
        }
        file.write(buffer.array(), 0, length);
        flushed += length;
        buffer.flip().position(length).compact();
    }

    private int checksum(int from, int length) {
        crc.reset();
        crc.update(buffer.array(), from, length);
        return (int) crc.getValue();
    }

    /** Ends the file with its checksums and the offset at which reading starts, and syncs it. */
    public void finish(long rootOffset) throws IOException {
        flush(buffer.position());
        for (int page = 0; page < pages; page++) {
            if (buffer.remaining() < Integer.BYTES + CheckedFile.TRAILER_BYTES) {
                file.write(buffer.array(), 0, buffer.position());
                buffer.clear();
            }
            buffer.putInt(checksums[page]);
        }
        int trailer = buffer.position();
        buffer.putLong(flushed).putLong(rootOffset).putLong(identity);
        buffer.putInt(checksum(trailer, buffer.position() - trailer));
        file.write(buffer.array(), 0, buffer.position());
        file.sync();
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
