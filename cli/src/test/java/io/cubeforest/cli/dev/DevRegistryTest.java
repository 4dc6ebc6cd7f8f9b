package io.cubeforest.cli.dev;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DevRegistryTest {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final HttpClient HTTP = HttpClient.newHttpClient();
    private static final String SHOP = record("Shop", "\"string\"");

    @TempDir
    Path directory;

    private DevRegistry registry;

    @BeforeEach
    void start() {
        registry = DevRegistry.start(directory, 0);
    }

    @AfterEach
    void stop() {
        registry.close();
    }

    @Test
    void givesEqualSchemasOneIdAndGuidThatOutlastARestart() throws Exception {
        JsonNode first = call("POST /subjects/a%2Fb+c/versions?normalize=False", Map.of("schema", SHOP));
        stop();
        start();
        JsonNode second = call(
                "POST /subjects/other/versions",
                Map.of("schema", SHOP.replace(",", ",\n"), "schemaType", "AVRO", "references", List.of(), "guid", "x"));

        assertThat(second.get("id")).isEqualTo(first.get("id"));
        assertThat(get("/subjects")).hasToString("[\"a/b+c\",\"other\"]");
        assertThat(get("/schemas/guids/" + first.get("guid").asText())).isEqualTo(get("/schemas/ids/1?subject=x"));
        assertThat(JSON.readTree(get("/schemas/ids/1").get("schema").asText())).isEqualTo(JSON.readTree(SHOP));
        assertThat(call("POST /subjects/other", Map.of("schema", SHOP))).isEqualTo(second);
        assertThat(get("/subjects/other/versions/latest")).isEqualTo(second);
        assertThat(get("/associations/resources/-/sales?resourceType=topic")).hasToString("[]");
    }

    @Test
    void resolvesReferencesEvenToDeletedVersions() throws Exception {
        String sale = record("Sale", "\"Shop\"");
        Object references = List.of(Map.of("name", "Shop", "subject", "shop", "version", 1));
        call("POST /subjects/shop/versions", Map.of("schema", SHOP));
        call("DELETE /subjects/shop", Map.of());

        assertThat(code(call("POST /subjects/sale/versions", Map.of("schema", sale))))
                .isEqualTo(42201);
        call("POST /subjects/sale/versions", Map.of("schema", sale, "references", references));
        assertThat(get("/schemas/ids/2").get("references")).isEqualTo(JSON.valueToTree(references));
        assertThat(code(get("/subjects/shop/versions/1"))).isEqualTo(40401);
        assertThat(get("/subjects/shop/versions/1?deleted=True").get("id").asInt())
                .isEqualTo(1);
    }

    @Test
    void refusesWithConfluentsErrorCodes() throws Exception {
        call("POST /subjects/shop/versions", Map.of("schema", SHOP));
        Object numbered = Map.of("schema", record("Shop", "\"long\""));

        assertThat(code(get("/subjects/shop/versions/2"))).isEqualTo(40402);
        assertThat(code(get("/subjects/shop/versions/0"))).isEqualTo(42202);
        assertThat(code(get("/schemas/ids/2"))).isEqualTo(40403);
        assertThat(code(get("/schemas/ids/-1"))).isEqualTo(40403);
        assertThat(code(call("POST /subjects/shop", numbered))).isEqualTo(40403);
        assertThat(code(call("POST /subjects/shop/versions", Map.of("schema", "{"))))
                .isEqualTo(42201);
        call("PUT /config/shop", Map.of("compatibility", "BACKWARD"));
        assertThat(code(call("POST /subjects/shop/versions", numbered))).isEqualTo(40901);
        call("PUT /config/shop", Map.of("compatibility", "NONE"));
        assertThat(call("POST /subjects/shop/versions", numbered).get("version").asInt())
                .isEqualTo(2);
    }

    private static String record(String name, String fieldType) {
        return "{\"type\": \"record\", \"name\": \"%s\", \"fields\": [{\"name\": \"f\", \"type\": %s}]}"
                .formatted(name, fieldType);
    }

    private static int code(JsonNode answer) {
        return answer.path("error_code").asInt();
    }

    private JsonNode get(String path) throws Exception {
        return call("GET " + path, Map.of());
    }

    private JsonNode call(String line, Object body) throws Exception {
        String[] parts = line.split(" ", -1);
        HttpRequest request = HttpRequest.newBuilder(URI.create(registry.url() + parts[1]))
                .method(parts[0], HttpRequest.BodyPublishers.ofString(JSON.writeValueAsString(body)))
                .build();
        HttpResponse<String> response = HTTP.send(request, HttpResponse.BodyHandlers.ofString());
        JsonNode answer = JSON.readTree(response.body());
        assertThat(response.statusCode()).isEqualTo(answer.has("error_code") ? code(answer) / 100 : 200);
        return answer;
    }
}
