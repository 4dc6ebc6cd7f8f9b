package io.cubeforest.cli.query;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Reads a file of SQL. A guess at its encoding could change a literal and so an answer, so there is none. */
public final class ScriptFile {
    private static final int BYTES_MAX = 64 << 20;

    private ScriptFile() {}

    /** Reads UTF-8, or UTF-16 with a byte order mark. The file {@code -} is stdin. */
    public static String read(Path file) {
        try {
            byte[] bytes = bytes(file);
            if (bytes.length > BYTES_MAX) {
                throw new CubeforestException(
                        Kind.LIMIT, "%s is over the limit of %d MiB".formatted(file, BYTES_MAX >> 20));
            }
            boolean wide = bytes.length >= 2 && (bytes[0] & 0xfe) == 0xfe && (bytes[0] ^ bytes[1]) == 1;
            return (wide ? UTF_16 : UTF_8)
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes))
                    .toString();
        } catch (CharacterCodingException e) {
            throw new CubeforestException(Kind.INVALID, file + " is not valid UTF-8; save it as UTF-8", e);
        } catch (NoSuchFileException e) {
            throw new CubeforestException(Kind.INVALID, "there is no file " + file, e);
        } catch (IOException e) {
            throw new CubeforestException(Kind.INVALID, "cannot read " + file + ": " + e.getMessage(), e);
        }
    }

    private static byte[] bytes(Path file) throws IOException {
        if (file.toString().equals("-")) {
            return System.in.readNBytes(BYTES_MAX + 1);
        }
        try (InputStream in = Files.newInputStream(file)) {
            return in.readNBytes(BYTES_MAX + 1);
        }
    }
}
