package io.cubeforest.service.engine;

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

/** A temporary file that holds an answer until it can be sent. */
public final class Spool implements AutoCloseable {
    private static final int BYTES_MAX = 1 << 30;
    private static final int PART_BYTES = 128 * 1024;

    /** The room that some spools share. */
    public static final class Space {
        private final Semaphore freeBytes = new Semaphore(BYTES_MAX);
        private final String content;
        private final String advice;

        /** Errors name the {@code content}, in the plural, and end with the {@code advice}. */
        public Space(String content, String advice) {
            this.content = content;
            this.advice = advice;
        }

        public Spool open() {
            return new Spool(this);
        }
    }

    private final Space space;
    private final FileChannel file;
    private int size;

    private Spool(Space space) {
        this.space = space;
        try {
            this.file = FileChannel.open(Files.createTempFile("cubeforest-answer", null), READ, WRITE, DELETE_ON_CLOSE);
        } catch (IOException e) {
            throw failure(e);
        }
    }

    public void append(byte[] part) {
        if (!space.freeBytes.tryAcquire(part.length)) {
            throw new CubeforestException(
                    size > BYTES_MAX - part.length ? Kind.LIMIT : Kind.UNAVAILABLE,
                    "%s wait in temporary files, which may take %d GiB together; %s"
                            .formatted(space.content, BYTES_MAX >> 30, space.advice));
        }
        size += part.length;
        try {
            Channels.newOutputStream(file).write(part);
        } catch (IOException e) {
            throw failure(e);
        }
    }

    public int size() {
        return size;
    }

    /** Returns all that was appended. Nothing may be appended afterwards. */
    public InputStream read() {
        try {
            return Channels.newInputStream(file.position(0));
        } catch (IOException e) {
            throw failure(e);
        }
    }

    public void forEachPart(Consumer<byte[]> sink) {
        try {
            InputStream in = read();
            for (byte[] part = in.readNBytes(PART_BYTES); part.length > 0; part = in.readNBytes(PART_BYTES)) {
                sink.accept(part);
            }
        } catch (IOException e) {
            throw failure(e);
        }
    }

    @Override
    public void close() {
        space.freeBytes.release(size);
        try {
            file.close();
        } catch (IOException expected) {
            // Nothing in it is needed any more.
        }
    }

    private CubeforestException failure(IOException cause) {
        return new CubeforestException(
                Kind.IO,
                "cannot hold %s in a temporary file (%s); %s".formatted(space.content, cause, space.advice),
                cause);
    }
}
