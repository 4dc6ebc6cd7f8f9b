package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cubeforest.cli.dev.Ports;
import java.io.File;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import kafka.server.KafkaConfig;
import org.apache.kafka.common.Uuid;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks the Compose stack without containers: its addresses become loopback ones, and its mounts local paths. */
class ComposeIT {
    private static final String TOKEN = "a-token-for-this-test";

    private final Map<String, String> local = new HashMap<>();

    @TempDir
    Path directory;

    @Test
    void itsCommandsAndSettingsRunTheMainJob() throws Exception {
        KafkaFixture kafka = KafkaFixture.shared();
        local.put("kafka:19092", kafka.bootstrapServers());
        local.put("http://registry:8081", kafka.registryUrl());
        local.put("0.0.0.0", "127.0.0.1");
        List.of("7070", "7080", "7081").forEach(port -> local.put(port, Integer.toString(Ports.free())));
        String topic = kafka.uniqueName("compose");

        try (ShellProcess serve = start("query-service", topic);
                ShellProcess ingest = start("ingest", topic);
                ShellProcess producer = start("producer", topic)) {
            Object[] count = {
                "query",
                "--server",
                "127.0.0.1:" + local.get("7070"),
                "--format",
                "csv",
                "SELECT count(DISTINCT country), count(DISTINCT category) FROM sales HAVING count(*) > 20000 AND count(DISTINCT day) > 360"
            };
            await().pollInterval(Duration.ofSeconds(1))
                    .atMost(CubeforestProcess.PATIENCE)
                    .untilAsserted(() -> {
                        for (ShellProcess service : List.of(serve, ingest, producer)) {
                            service.requireRunning();
                        }
                        assertThat(List.of("ingest", "query-service")).allMatch(this::isHealthy);
                        assertThat(CommandResult.runWith(Map.of("CUBEFOREST_TOKEN", TOKEN), count)
                                        .out())
                                .endsWith("\n4,4\n");
                    });
            assertThat(CommandResult.run(count).err()).contains("needs a bearer token");
        }
    }

    @Test
    void kafkaAcceptsTheBrokersSettings() {
        Map<String, String> environment = ComposeFile.environment("kafka");
        assertThat(Uuid.fromString(environment.remove("CLUSTER_ID"))).isNotIn(Uuid.RESERVED);
        Map<String, String> settings = new HashMap<>();
        environment.forEach((name, value) ->
                settings.put(name.replaceFirst("^KAFKA_", "").replace('_', '.').toLowerCase(Locale.ROOT), value));

        KafkaConfig config = new KafkaConfig(settings, false);
        assertThat(config.values().keySet().stream().map(Object::toString)).containsAll(settings.keySet());
        assertThat(ComposeFile.list("kafka/volumes")).containsExactly("kafka:" + settings.get("log.dirs"));
    }

    @Test
    void publishesPortsOnLoopbackOnly() {
        List<String> ports = new ArrayList<>();
        ComposeFile.services()
                .fieldNames()
                .forEachRemaining(service -> ports.addAll(ComposeFile.list(service + "/ports")));
        assertThat(ports).isNotEmpty().allMatch(port -> port.startsWith("127.0.0.1:"));
    }

    private ShellProcess start(String service, String topic) throws IOException {
        Map<String, String> places = new HashMap<>(local);
        for (String volume : ComposeFile.list(service + "/volumes")) {
            String[] parts = volume.split(":", -1);
            Path source = parts[0].startsWith(".")
                    ? ComposeFile.DIRECTORY.resolve(parts[0]).toRealPath()
                    : Files.createDirectories(directory.resolve(parts[0]));
            places.put(parts[1], source.toString());
        }
        Map<String, String> environment = ComposeFile.environment(service);
        assertThat(environment.values())
                .as("paths that no volume holds")
                .noneMatch(
                        value -> value.startsWith("/") && replace(value, places).equals(value));
        environment.replaceAll((name, value) -> replace(value, places));
        assertThat(environment.getOrDefault("CUBEFOREST_HOST", "127.0.0.1")).isEqualTo("127.0.0.1");
        environment.replace("CUBEFOREST_TOPIC", topic);
        environment.replace("CUBEFOREST_TOKEN", TOKEN);
        Path launcher = ShellProcess.script(
                directory.resolve(service).resolve("cubeforest"),
                "CUBEFOREST_JAR=\"$MODULE/target/cubeforest.jar\" exec sh \"$MODULE/src/main/sh/cubeforest\" \"$@\"");
        environment.put("MODULE", Path.of("").toAbsolutePath().toString());
        environment.put("PATH", launcher.getParent() + File.pathSeparator + System.getenv("PATH"));

        List<String> command = ComposeFile.list(service + "/entrypoint");
        command.addAll(ComposeFile.list(service + "/command"));
        command.replaceAll(word -> replace(word, places));
        boolean ownEntrypoint = !ComposeFile.list(service + "/entrypoint").isEmpty();
        return new ShellProcess(directory, environment, ownEntrypoint ? List.of() : List.of("sh", launcher), command);
    }

    private boolean isHealthy(String service) {
        List<String> check = ComposeFile.list(service + "/healthcheck/test");
        HttpRequest request = HttpRequest.newBuilder(URI.create(replace(check.get(check.size() - 1), local)))
                .timeout(CubeforestProcess.PATIENCE)
                .build();
        try {
            return HttpClient.newHttpClient()
                            .send(request, HttpResponse.BodyHandlers.discarding())
                            .statusCode()
                    == 200;
        } catch (ConnectException notListeningYet) {
            return false;
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    private static String replace(String text, Map<String, String> places) {
        return Pattern.compile(places.keySet().stream().map(Pattern::quote).collect(Collectors.joining("|")))
                .matcher(text)
                .replaceAll(found -> Matcher.quoteReplacement(places.get(found.group())));
    }
}
