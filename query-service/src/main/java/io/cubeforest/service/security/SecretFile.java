package io.cubeforest.service.security;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.error.CubeforestException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Reads the small text files that hold keys and tokens. No error quotes their content. */
final class SecretFile {
    private static final int BYTES_MAX = 1 << 20;

    private SecretFile() {}

    /** Returns the text. Errors call the file by {@code name}. */
    static String read(Path file, String name) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(BYTES_MAX + 1);
            if (bytes.length > BYTES_MAX) {
                throw CubeforestException.invalid(name + " is over 1 MiB");
            }
            return new String(bytes, UTF_8).replaceFirst("^\\uFEFF", "");
        } catch (NoSuchFileException e) {
            throw CubeforestException.invalid(name + " does not exist");
        } catch (AccessDeniedException e) {
            throw CubeforestException.invalid("this user may not read " + name);
        } catch (IOException e) {
            throw CubeforestException.invalid(name + " cannot be read as a file");
        }
    }
}
