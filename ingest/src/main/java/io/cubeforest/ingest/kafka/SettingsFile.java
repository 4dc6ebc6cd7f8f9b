package io.cubeforest.ingest.kafka;

import io.cubeforest.error.CubeforestException;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;

/** Reads a properties file of at most 1 MiB, in the encoding that any usual editor gives it. */
public final class SettingsFile {
    private static final int BYTES_MAX = 1 << 20;

    private SettingsFile() {}

    /** Messages call the settings those of {@code owner}, such as "Kafka". */
    public static Map<String, String> read(Path file, String owner) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(BYTES_MAX + 1);
            if (bytes.length > BYTES_MAX) {
                throw CubeforestException.invalid(file + " is over 1 MiB, too large to hold " + owner + " settings");
            }
            String text = text(bytes);
            Properties properties = new Properties();
            properties.load(new StringReader(text.startsWith("\uFEFF") ? text.substring(1) : text));
            return properties.stringPropertyNames().stream()
                    .collect(Collectors.toMap(key -> key, properties::getProperty));
        } catch (NoSuchFileException e) {
            throw CubeforestException.invalid("there is no " + owner + " settings file " + file);
        } catch (IOException | IllegalArgumentException e) {
            throw CubeforestException.invalid(
                    "cannot read the " + owner + " settings in " + file + ": " + e.getMessage());
        }
    }

    private static String text(byte[] bytes) {
        if (bytes.length >= 2 && (bytes[0] & 0xfe) == 0xfe && (bytes[1] & 0xfe) == 0xfe) {
            return new String(bytes, StandardCharsets.UTF_16);
        }
        try {
            return StandardCharsets.UTF_8
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes))
                    .toString();
        } catch (CharacterCodingException e) {
            return new String(bytes, StandardCharsets.ISO_8859_1); // What Kafka's own tools assume.
        }
    }
}
