package io.cubeforest.files.input;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;

/** Bytes parked in the temporary directory. On Unix the file has no name, so even a kill leaves nothing behind. */
public final class SpoolFile implements Closeable {
    private final FileChannel channel;

    public SpoolFile() throws IOException {
        this.channel = FileChannel.open(Files.createTempFile("cubeforest", ".spool"), READ, WRITE, DELETE_ON_CLOSE);
    }

    /** Returns an unbuffered stream that appends. Closing it closes the spool. */
    public OutputStream output() {
        return Channels.newOutputStream(channel);
    }

    public long size() throws IOException {
        return channel.size();
    }

    /** Returns an unbuffered stream from the first byte. Closing it leaves the spool open. */
    public InputStream input() {
        return new InputStream() {
            private long position;

            @Override
            public long skip(long count) throws IOException {
                long skipped = Math.max(0, Math.min(count, size() - position));
                position += skipped;
                return skipped;
            }

            @Override
            public int read() throws IOException {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
            }

            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                int count = channel.read(ByteBuffer.wrap(into, offset, length), position);
                position += Math.max(count, 0);
                return count;
            }
        };
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
