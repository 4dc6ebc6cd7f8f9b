package io.cubeforest.service.http;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;

/** A temporary file that holds a response until its length is known. */
final class ResponseSpool implements AutoCloseable {
    /** The most that all spools of a server hold together. */
    static final int BYTES_MAX = 1 << 30;

    private static final int PART_BYTES = 128 * 1024;
    private static final String ADVICE = "ask over HTTP/1.1, which in nginx is 'proxy_http_version 1.1'";

    private final Semaphore freeBytes;
    private final FileChannel file;
    private int size;

    ResponseSpool(Semaphore freeBytes) {
        this.freeBytes = freeBytes;
        try {
            this.file = FileChannel.open(Files.createTempFile("cubeforest-answer", null), READ, WRITE, DELETE_ON_CLOSE);
        } catch (IOException e) {
            throw failure(e);
        }
    }

    void append(byte[] part) {
        if (!freeBytes.tryAcquire(part.length)) {
            throw new CubeforestException(
                    size > BYTES_MAX - part.length ? Kind.LIMIT : Kind.UNAVAILABLE,
                    "answers over HTTP/1.0 are held until they are whole, and may take %d GiB together; %s"
                            .formatted(BYTES_MAX >> 30, ADVICE));
        }
        size += part.length;
        try {
            Channels.newOutputStream(file).write(part);
        } catch (IOException e) {
            throw failure(e);
        }
    }

    int size() {
        return size;
    }

    void forEachPart(Consumer<byte[]> sink) {
        try {
            InputStream in = Channels.newInputStream(file.position(0));
            for (byte[] part = in.readNBytes(PART_BYTES); part.length > 0; part = in.readNBytes(PART_BYTES)) {
                sink.accept(part);
            }
        } catch (IOException e) {
            throw failure(e);
        }
    }

    @Override
    public void close() {
        freeBytes.release(size);
        try {
            file.close();
        } catch (IOException expected) {
            // Nothing in it is needed any more.
        }
    }

    private static CubeforestException failure(IOException cause) {
        return new CubeforestException(
                Kind.IO,
                "cannot hold an answer for HTTP/1.0 in a temporary file (%s); %s".formatted(cause, ADVICE),
                cause);
    }
}
