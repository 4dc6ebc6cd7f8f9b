package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cli.dev.DevRegistry;
import io.cubeforest.formats.registry.RegistryClient;
import io.cubeforest.formats.registry.RegistrySettings;
import io.cubeforest.ingest.publish.EventSubjects;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EventSubjectsTest {
    private static final Schema WHOLE =
            SchemaBuilder.record("Event").fields().requiredLong("amount").endRecord();
    private static final Schema DECIMAL =
            SchemaBuilder.record("Event").fields().requiredBytes("amount").endRecord();
    private static final Schema THEIRS =
            SchemaBuilder.record("Sale").fields().requiredLong("amount").endRecord();

    @Test
    void aSchemaThatTheTopicsSubjectCannotTakeGetsItsOwn(@TempDir Path directory) throws Exception {
        try (DevRegistry server = DevRegistry.start(directory, 0)) {
            RegistryClient registry = new RegistryClient(RegistrySettings.of(server.url()));
            List<String> notes = new ArrayList<>();
            registry.register("shared-value", THEIRS.toString());
            int beside = EventSubjects.register(registry, "shared", WHOLE, notes::add);
            assertThat(registry.byId(beside, "shared-value").orElseThrow().text())
                    .isEqualTo(WHOLE.toString());
            assertThat(registry.latest("shared-value").orElseThrow().text()).isEqualTo(THEIRS.toString());

            HttpRequest backward = HttpRequest.newBuilder(URI.create(server.url() + "/config"))
                    .PUT(HttpRequest.BodyPublishers.ofString("{\"compatibility\":\"BACKWARD\"}"))
                    .build();
            HttpClient.newHttpClient().send(backward, HttpResponse.BodyHandlers.discarding());
            EventSubjects.register(registry, "own", WHOLE, notes::add);
            int changed = EventSubjects.register(registry, "own", DECIMAL, notes::add);
            assertThat(registry.byId(changed, "own-value").orElseThrow().text()).isEqualTo(DECIMAL.toString());
            assertThat(registry.latest("own-value").orElseThrow().text()).isEqualTo(WHOLE.toString());
            assertThat(notes).hasSize(2);
        }
    }
}
