package io.cubeforest.formats.decode;

import io.cubeforest.error.BadEventException;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.formats.avro.AvroSchemas;
import io.cubeforest.formats.registry.RegistryClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.jspecify.annotations.Nullable;

/**
 * Where writer schemas come from.
 *
 * @param registry for Confluent's framings, if there is one
 * @param local for Avro's single-object encoding, by fingerprint
 */
public record SchemaSources(@Nullable RegistryClient registry, Map<Long, Schema> local) {
    /** For topics of plain JSON. */
    public static final SchemaSources NONE = new SchemaSources(null, Map.of());

    private static final int FILE_BYTES_MAX = 8 << 20;

    public SchemaSources {
        local = Map.copyOf(local);
    }

    /** Reads schema files, and the {@code .avsc} files in directories. One may use the named types of another. */
    public static SchemaSources of(@Nullable RegistryClient registry, List<Path> schemaFiles) {
        Map<Path, String> waiting = new LinkedHashMap<>();
        schemaFiles.forEach(path -> read(path, waiting));
        Map<Long, Schema> local = new HashMap<>();
        // Versions of one record cannot be parsed together, so each file gets only the files that it names.
        Map<String, List<String>> textsByName = new LinkedHashMap<>();
        while (!waiting.isEmpty()) {
            int before = waiting.size();
            String failure = "";
            for (Map.Entry<Path, String> file : new LinkedHashMap<>(waiting).entrySet()) {
                try {
                    List<String> texts = new ArrayList<>();
                    Schema schema = parse(file.getValue(), textsByName, texts);
                    texts.add(file.getValue());
                    textsByName.put(schema.getFullName(), texts);
                    add(local, schema, file.getKey());
                    waiting.remove(file.getKey());
                } catch (BadEventException e) {
                    failure = file.getKey() + ": " + e.getMessage();
                }
            }
            if (waiting.size() == before) {
                throw CubeforestException.invalid(failure);
            }
        }
        return new SchemaSources(registry, local);
    }

    private static Schema parse(String text, Map<String, List<String>> textsByName, List<String> used) {
        try {
            return AvroSchemas.parse(text, List.of());
        } catch (BadEventException e) {
            textsByName.entrySet().stream()
                    .filter(named -> mentions(text, named.getKey()))
                    .flatMap(named -> named.getValue().stream())
                    .distinct()
                    .forEach(used::add);
            return AvroSchemas.parse(text, used);
        }
    }

    private static boolean mentions(String text, String fullName) {
        String name = Pattern.quote(fullName.substring(fullName.lastIndexOf('.') + 1));
        String use = "[\".]" + name + "\"";
        String definition = "\"name\"\\s*:\\s*\"([\\w.]*\\.)?" + name + "\"";
        return Pattern.compile(use).matcher(text.replaceAll(definition, "")).find();
    }

    /** A fingerprint leaves out logical types, so it cannot tell a decimal of scale 2 from one of scale 3. */
    private static void add(Map<Long, Schema> local, Schema schema, Path file) {
        Schema other = local.putIfAbsent(SchemaNormalization.parsingFingerprint64(schema), schema);
        if (other != null && !other.equals(schema)) {
            throw CubeforestException.invalid(file + " differs from another schema file only in its logical types or "
                    + "defaults, so a record cannot say which of them it was written with; keep one");
        }
    }

    private static void read(Path path, Map<Path, String> texts) {
        try {
            if (Files.isDirectory(path)) {
                try (Stream<Path> files = Files.list(path)) {
                    files.filter(file -> file.toString().endsWith(".avsc") && Files.isRegularFile(file))
                            .sorted()
                            .forEach(file -> read(file, texts));
                }
            } else if (Files.size(path) > FILE_BYTES_MAX) {
                throw CubeforestException.invalid(path + " is over 8 MiB, too large to be a schema");
            } else {
                texts.put(path, Files.readString(path).replaceFirst("^\\uFEFF", ""));
            }
        } catch (NoSuchFileException e) {
            throw CubeforestException.invalid("there is no schema file " + path);
        } catch (IOException e) {
            throw CubeforestException.invalid("cannot read the schema file " + path + " as UTF-8 text");
        }
    }
}
