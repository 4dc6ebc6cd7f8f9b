package io.cubeforest.cli.dev;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The registry's content as one JSON file, replaced whole at each change. */
final class RegistryFile {
    private static final int BYTES_MAX = 64 << 20;
    private static final ObjectMapper JSON = new ObjectMapper();

    /** One version of a subject. A deleted one can still be referred to. */
    record Version(String subject, int version, int id, boolean deleted) {}

    /**
     * All that the registry knows.
     *
     * @param schemas the schema with id n at index n - 1
     * @param compatibility levels by subject, with the default under the empty name
     */
    record Content(List<ObjectNode> schemas, List<Version> versions, Map<String, String> compatibility) {
        Content copy() {
            return new Content(new ArrayList<>(schemas), new ArrayList<>(versions), new TreeMap<>(compatibility));
        }
    }

    private final Path file;

    RegistryFile(Path file) {
        this.file = file.toAbsolutePath();
    }

    Content read() throws IOException {
        return Files.exists(file)
                ? JSON.readValue(file.toFile(), Content.class)
                : new Content(List.of(), List.of(), Map.of());
    }

    /** Records in the broker cite these ids for ever, so an id is durable before anyone learns it. */
    void write(Content content) throws IOException {
        ByteBuffer bytes = ByteBuffer.wrap(JSON.writeValueAsBytes(content));
        if (bytes.remaining() > BYTES_MAX) {
            throw new IOException("the development registry holds at most 64 MiB");
        }
        Path pending = file.resolveSibling(file.getFileName() + ".pending");
        try (FileChannel out = FileChannel.open(pending, CREATE, WRITE, TRUNCATE_EXISTING)) {
            while (bytes.hasRemaining()) {
                out.write(bytes);
            }
            out.force(true);
        }
        Files.move(pending, file, StandardCopyOption.ATOMIC_MOVE);
        try (FileChannel directory = FileChannel.open(file.resolveSibling("."), READ)) {
            directory.force(true);
        }
    }
}
