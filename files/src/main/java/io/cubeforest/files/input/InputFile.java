package io.cubeforest.files.input;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.function.LongConsumer;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** A file that can be read any number of times. Standard input and pipes are spooled, and gzip is undone. */
public final class InputFile implements Closeable {
    private static final int BUFFER_BYTES = 1 << 16;

    private final String name;
    private final Path path;
    private final long size;
    private final @Nullable FileTime modified;
    private final @Nullable SpoolFile spool;
    private @Nullable Path copy;

    private InputFile(String name, Path path, long size, @Nullable FileTime modified, @Nullable SpoolFile spool) {
        this.name = name;
        this.path = path;
        this.size = size;
        this.modified = modified;
        this.spool = spool;
    }

    /** Opens a path, of which {@code -} is standard input. */
    public static InputFile of(Path path) {
        String name = path.toString();
        try {
            if (name.equals("-")) {
                return spooled("standard input", path, System.in);
            }
            BasicFileAttributes file = Files.readAttributes(path, BasicFileAttributes.class);
            if (file.isDirectory()) {
                throw CubeforestException.invalid(
                        "%s is a directory; name the files in it, as in %s".formatted(name, path.resolve("*.csv")));
            }
            if (file.isRegularFile()) {
                return new InputFile(name, path, file.size(), file.lastModifiedTime(), null);
            }
            try (InputStream pipe = Files.newInputStream(path)) {
                return spooled(name, path, pipe);
            }
        } catch (IOException e) {
            throw failure(name, e);
        }
    }

    /** Returns these bytes as a file. */
    static InputFile of(String name, byte[] bytes) throws IOException {
        return spooled(name, Path.of("-"), new ByteArrayInputStream(bytes));
    }

    private static InputFile spooled(String name, Path path, InputStream in) throws IOException {
        SpoolFile spool = new SpoolFile();
        try {
            return new InputFile(name, path, in.transferTo(spool.output()), null, spool);
        } catch (IOException e) {
            spool.close();
            throw new IOException("it could not be copied to the temporary directory: " + e.getMessage(), e);
        }
    }

    /** Returns what messages call the file. */
    public String name() {
        return name;
    }

    /** Returns the bytes as stored, which is before gzip is undone. */
    public long size() {
        return size;
    }

    /** Returns the content from its start, and tells {@code progress} of each run of stored bytes that is read. */
    public InputStream open(LongConsumer progress) throws IOException {
        InputStream stored = new BufferedInputStream(
                new CountingStream(spool != null ? spool.input() : Files.newInputStream(path), progress), BUFFER_BYTES);
        try {
            stored.mark(2);
            boolean gzip = stored.read() == 0x1f && stored.read() == 0x8b;
            stored.reset();
            return gzip ? new GZIPInputStream(stored, BUFFER_BYTES) : stored;
        } catch (IOException e) {
            stored.close();
            throw e;
        }
    }

    boolean isSpooled() {
        return spool != null;
    }

    public boolean isGzip() throws IOException {
        return read(0, 2).equals("\37\213");
    }

    /** Returns some of the stored bytes, one to a char. */
    String read(long position, int count) throws IOException {
        try (InputStream in = spool != null ? spool.input() : Files.newInputStream(path)) {
            in.skipNBytes(position);
            return new String(in.readNBytes(count), StandardCharsets.ISO_8859_1);
        }
    }

    /** Returns a file with the content, for formats that are not read from start to end. It may be a temporary copy. */
    public Path randomAccess() throws IOException {
        if (copy != null) {
            return copy;
        }
        try (InputStream in = open(bytes -> {})) {
            if (spool == null && !(in instanceof GZIPInputStream)) {
                return path;
            }
            Path made = Files.createTempFile("cubeforest", ".spool");
            made.toFile().deleteOnExit();
            copy = made;
            try (OutputStream out = Files.newOutputStream(made)) {
                in.transferTo(out);
            }
            return made;
        }
    }

    /** Fails if the file was written to since it was opened, so that its passes may have seen different rows. */
    public void requireUnchanged() throws IOException {
        if (spool == null
                && (Files.size(path) != size || !Files.getLastModifiedTime(path).equals(modified))) {
            throw new CubeforestException(
                    Kind.CONFLICT, name + " changed while it was being read; try again once it is complete");
        }
    }

    /** Puts a failed read into words. */
    public CubeforestException failure(IOException cause) {
        return failure(name, cause);
    }

    private static CubeforestException failure(String name, IOException cause) {
        if (cause instanceof NoSuchFileException) {
            return CubeforestException.invalid("there is no file " + name);
        }
        if (cause instanceof AccessDeniedException) {
            return CubeforestException.invalid("there is no permission to read " + name);
        }
        if (cause instanceof ZipException || cause instanceof EOFException) {
            return CubeforestException.invalid(
                    name + " is damaged or cut off" + (cause.getMessage() == null ? "" : ": " + cause.getMessage()));
        }
        return new CubeforestException(Kind.IO, "cannot read " + name + ": " + cause.getMessage(), cause);
    }

    @Override
    public void close() {
        try {
            if (spool != null) {
                spool.close();
            }
            if (copy != null) {
                Files.deleteIfExists(copy);
            }
        } catch (IOException e) {
            throw failure(e);
        }
    }

    private final class CountingStream extends FilterInputStream {
        private final LongConsumer progress;
        private long position;

        CountingStream(InputStream in, LongConsumer progress) {
            super(in);
            this.progress = progress;
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            int count = in.read(into, offset, length);
            if (count > 0) {
                position += count;
                progress.accept(count);
            }
            return count;
        }

        /** Exact, because GZIPInputStream drops the later members of a concatenation if this says 0. */
        @Override
        public int available() {
            return (int) Math.max(0, Math.min(size - position, Integer.MAX_VALUE));
        }
    }
}
