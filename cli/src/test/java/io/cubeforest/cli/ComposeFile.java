package io.cubeforest.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.schema.CoreSchema;

/** The stack that the project ships, with its YAML anchors resolved. */
final class ComposeFile {
    static final Path DIRECTORY = Path.of("..", "compose").toAbsolutePath().normalize();

    private ComposeFile() {}

    static JsonNode services() {
        try {
            Object stack = new Load(
                            LoadSettings.builder().setSchema(new CoreSchema()).build())
                    .loadFromString(Files.readString(DIRECTORY.resolve("compose.yaml")));
            return new ObjectMapper().valueToTree(stack).required("services");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static String image(String service) {
        return services().required(service).required("image").asText();
    }

    static Map<String, String> environment(String service) {
        Map<String, String> environment = new TreeMap<>();
        services()
                .required(service)
                .required("environment")
                .properties()
                .forEach(entry ->
                        environment.put(entry.getKey(), entry.getValue().asText()));
        return environment;
    }

    /** Returns the list at a path such as {@code ingest/healthcheck/test}, which is empty if there is none. */
    static List<String> list(String path) {
        List<String> words = new ArrayList<>();
        services().at("/" + path).forEach(word -> words.add(word.asText()));
        return words;
    }
}
