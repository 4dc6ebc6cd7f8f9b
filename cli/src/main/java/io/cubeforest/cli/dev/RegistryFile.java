package io.cubeforest.cli.dev;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.kafka.common.utils.Utils;

/** The registry's content as one JSON file, replaced whole at each change. */
record RegistryFile(Path file) {
    private static final int BYTES_MAX = 64 << 20;
    static final ObjectMapper JSON = new ObjectMapper();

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

    Content read() throws IOException {
        return Files.exists(file)
                ? JSON.readValue(file.toFile(), Content.class)
                : new Content(List.of(), List.of(), Map.of());
    }

    /** Records in the broker cite these ids for ever, so an id is durable before anyone learns it. */
    void write(Content content) throws IOException {
        byte[] bytes = JSON.writeValueAsBytes(content);
        if (bytes.length > BYTES_MAX) {
            throw new IOException("the development registry holds at most 64 MiB");
        }
        Path pending = file.resolveSibling(file.getFileName() + ".pending");
        Files.write(pending, bytes, CREATE, TRUNCATE_EXISTING, SYNC);
        Files.move(pending, file, StandardCopyOption.ATOMIC_MOVE);
        Utils.flushDir(file.resolveSibling("."));
    }
}
