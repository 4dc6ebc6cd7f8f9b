package io.cubeforest.service;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cubeforest.service.engine.Limits;
import io.cubeforest.service.http.OpenApi;
import io.cubeforest.store.Heartbeat;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class HttpApiTest {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final String COUNT = "{\"sql\": \"SELECT count(*) FROM sales\"}";

    private TestStore store;
    private TestServer server;

    @BeforeEach
    void start(@TempDir Path directory) {
        serve(directory, TestStore.SALES);
    }

    private void serve(Path directory, String cubeFile) {
        store = new TestStore(directory, cubeFile)
                .add(
                        "2024-01-01|Far north|=1+1|1|-2.50",
                        "2024-01-01|Far north|tea|1|1",
                        "2024-01-02|Far north|tea|1|1",
                        "2024-01-02|Northwest|tea|12|4",
                        "2024-01-02|Northwest|tea|12|4",
                        "2024-01-02|north|tea|21|8",
                        "2024-02-01||~|3|16",
                        "2024-02-01|~|tea|3|32");
        server = new TestServer(directory, new Limits(TestServer.PATIENCE, TestServer.MEMORY_BYTES, 1, 8, 2));
    }

    @AfterEach
    void stop() {
        server.close();
        store.close();
    }

    @Test
    void everyOperationAnswersItsExamplesAsDescribed(@TempDir Path directory) throws Exception {
        stop();
        serve(directory, TestStore.SALES + "keep_events: true\n"); // A proposal needs them.
        int calls = 0;
        for (Map.Entry<String, JsonNode> path : OpenApi.FILE.get("paths").properties()) {
            JsonNode operation = path.getValue().elements().next();
            StringJoiner target = new StringJoiner("&", path.getKey() + "?", "").setEmptyValue(path.getKey());
            operation
                    .path("parameters")
                    .forEach(one -> target.add(
                            one.get("name").asText() + "=" + one.get("example").asText()));
            JsonNode body = operation.at("/requestBody/content/application~1json");
            if (body.isMissingNode()) {
                assertDescribed(operation, "200", send(request(target.toString())));
                calls++;
                continue;
            }
            for (JsonNode example : body.get("examples")) {
                assertThat(OpenApi.faults(example.get("value"), body.get("schema")))
                        .isEmpty();
                assertDescribed(
                        operation,
                        "200",
                        post(target.toString(), example.get("value").toString()));
                calls++;
            }
            assertDescribed(operation, "default", post(target.toString(), "{}"));
        }
        assertThat(calls).isGreaterThanOrEqualTo(10);
    }

    @Test
    void csvIsSafeForSpreadsheetsAndKeepsNullApartFromEmpty() throws Exception {
        String body = """
                {"sql": "SELECT region, product, sum(amount) AS a FROM sales WHERE product <> 'tea' OR product IS NULL GROUP BY 1, 2"}""";
        String csv = "region,product,a\n\"\",,16.00\nFar north,'=1+1,-2.50\n";

        assertThat(text(post("/v1/query?format=csv", body))).isEqualTo(csv);
        assertThat(text(accepting("application/json;q=0.5, text/csv", body))).isEqualTo(csv);
        assertThat(text(accepting("text/csv;q=0.5, application/json", body))).startsWith("{");
        assertRefused(accepting("text/csv", "{\"sql\": \"SELECT sum(amont) FROM sales\"}"), "did you mean 'amount'");
        assertRefused(post("/v1/query?format=xml", body), "json or csv");
    }

    @Test
    void memberSearchIgnoresCaseAndPutsTheBestFirst() throws Exception {
        assertThat(members("level=region&q=NORTH")).isEqualTo("3: \"north\" \"Northwest\" \"Far north\"");
        assertThat(members("level=REGION&limit=1")).isEqualTo("5: \"Far north\"");
        assertThat(members("level=region")).contains("\"\"", "null");
        assertThat(members("level=customer&q=2")).isEqualTo("2: 21 12");
        assertThat(members("level=month&q=-02")).isEqualTo("1: \"2024-02\"");
        assertThat(members("level=region&q=%25'")).isEqualTo("0:");
        assertRefused(send(request("/v1/members?level=regoin")), "did you mean 'region'");
        assertRefused(send(request("/v1/members?level=region&limit=1001")), "from 1 to 1000");
        assertRefused(send(request("/v1/members?levle=region")), "did you mean 'level'");
        assertRefused(send(request("/v1/members")), "name a level");
    }

    @Test
    void aWatchSendsChangesUntilAnErrorEndsIt() throws Exception {
        String body = "{\"sql\": \"SELECT DISTINCT customer FROM sales\"}";
        try (BufferedReader events = lines(post("/v1/watch", body))) {
            assertThat(next(events, "result").get("rows")).hasToString("[[1],[3],[12],[21]]");
            store.add("2024-03-01|south|jam|2|1");
            assertThat(next(events, "result").get("rows")).hasToString("[[1],[2],[3],[12],[21]]");
            store.addCustomers(10_001, "jam");
            assertThat(next(events, "error").get("kind").asText()).isEqualTo("limit");
            assertThat(events.lines()).allMatch(String::isEmpty);
        }
    }

    @Test
    void statementsOfOneWatchShareASnapshotAndFailAlone() throws Exception {
        try (BufferedReader events = lines(post("/v1/watch", """
                {"statements": [{"sql": "SELECT sum(amount) FROM sales WHERE region = ?", "parameters": ["south"]},
                 {"sql": "SELECT min(amount) FROM sales"}, {"sql": "SELEC"},
                 {"sql": "SELECT DISTINCT region FROM sales WHERE product = 'jam'"}]}"""))) {
            JsonNode first = next(events, "result");
            assertThat(first.findValues("rows")).hasToString("[[[null]], []]");
            assertThat(first.at("/results/1/error").asText()).contains("min");
            assertThat(first.at("/results/2/kind").asText()).isEqualTo("invalid");
            store.add("2024-03-01|south|jam|1|1.25");
            JsonNode second = next(events, "result");
            assertThat(second.findValues("rows")).hasToString("[[[\"1.25\"]], [[\"south\"]]]");
            assertThat(second.at("/results/0/snapshot")).isEqualTo(second.at("/results/3/snapshot"));
        }
    }

    @Test
    void aWatchRestsForItsInterval() throws Exception {
        try (BufferedReader events =
                lines(post("/v1/watch", "{\"sql\": \"SELECT count(*) FROM sales\", \"interval_ms\": 3600000}"))) {
            next(events, "result");
            store.add("2024-03-01|south|jam|1|1");
            assertThat(List.of(events.readLine(), events.readLine())).containsExactly("", ":");
        }
    }

    @Test
    void aWatchKeepsToTheLimitsAndIsFreedWhenItsClientLeaves() throws Exception {
        assertRefused(post("/v1/watch", "{\"sql\": \"SELECT sum(amont) FROM sales\"}"), "did you mean 'amount'");
        assertRefused(post("/v1/watch", "{\"statements\": []}"), "from 1 to 16");
        assertRefused(post("/v1/watch", "{\"statements\": [" + COUNT + "], \"sql\": \"\"}"), "unknown key 'sql'");
        store.addCustomers(6000, "jam");
        await().atMost(TestServer.PATIENCE)
                .until(() -> server.ask("SELECT count(*) FROM sales").equals("6008"));
        String many = "{\"sql\": \"SELECT DISTINCT customer FROM sales\"}";
        assertRefused(post("/v1/watch", "{\"statements\": [" + many + "," + many + "]}"), "10,000 rows");
        try (InputStream one = post("/v1/watch", COUNT).body();
                InputStream two = post("/v1/watch", COUNT).body()) {
            assertRefused(post("/v1/watch", COUNT), "2 watches open");
        }
        await().atMost(TestServer.PATIENCE).until(() -> {
            HttpResponse<InputStream> again = post("/v1/watch", COUNT);
            again.body().close();
            return again.statusCode() == 200;
        });
    }

    @Test
    void statusBelievesOnlyALivingConsumer() throws Exception {
        assertThat(get("/v1/status").get("ingest").isNull()).isTrue();
        new Heartbeat(Instant.now().plusSeconds(5), Heartbeat.State.READING, "", "sales", 2.5, Map.of(0, 7L))
                .write(store.directory);
        JsonNode living = get("/v1/status");
        assertThat(living.at("/store/events").asLong()).isEqualTo(8);
        assertThat(living.at("/ingest/events_per_second").asDouble()).isEqualTo(2.5);
        assertThat(living.findValues("lag")).hasToString("[7, 7]");

        new Heartbeat(Instant.EPOCH, Heartbeat.State.READING, "", "sales", 2.5, Map.of(0, 7L)).write(store.directory);
        JsonNode killed = get("/v1/status");
        assertThat(killed.at("/ingest/state").asText()).isEqualTo("silent");
        assertThat(killed.findValues("lag")).hasToString("[null, null]");
    }

    @Test
    void aPartitionHasOnlyTheLagOfItsOwnTopic() throws Exception {
        new Heartbeat(Instant.now().plusSeconds(60), Heartbeat.State.READING, "", "returns", 0, Map.of(0, 7L))
                .write(store.directory);

        JsonNode partitions = get("/v1/status").get("partitions");

        assertThat(partitions.findValuesAsText("topic")).containsExactly("sales", "returns");
        assertThat(partitions.findValues("lag")).hasToString("[null, 7]");
    }

    @Test
    void theForestNamesItsNodesAsExplainDoes() throws Exception {
        String path = server.client
                .query("EXPLAIN SELECT count(*) FROM sales GROUP BY month")
                .rows()
                .get(0)
                .get(1)
                .toString();
        JsonNode nodes = get("/v1/forest").get("nodes");

        assertThat(nodes.valueStream().filter(node -> node.get("path").asText().equals(path)))
                .singleElement()
                .satisfies(month -> {
                    assertThat(month.get("entries").asLong()).isEqualTo(2);
                    assertThat(nodes.get(month.get("parent").asInt())
                                    .get("level")
                                    .asText())
                            .isEqualTo("year");
                });
    }

    @Test
    void theConsoleServesOnlyItsOwnFiles() throws Exception {
        HttpResponse<String> page = server.get("/");
        assertThat(page.headers().firstValue("Content-Security-Policy").orElseThrow())
                .contains("default-src 'none'")
                .doesNotContain("unsafe");
        assertThat(server.get("/console/uplot/uPlot.esm.js").body()).contains("export");
        assertThat(send(request("/")
                                .header(
                                        "If-None-Match",
                                        page.headers().firstValue("ETag").orElseThrow()))
                        .statusCode())
                .isEqualTo(304);
        for (String other : List.of("Console.class", "none.js", "lib/", "../http/openapi.yaml")) {
            assertThat(server.get("/console/" + other).statusCode()).as(other).isIn(400, 404);
        }
    }

    private static void assertDescribed(JsonNode operation, String status, HttpResponse<InputStream> response)
            throws IOException {
        assertThat(response.statusCode()).as("%s", response).isEqualTo(status.equals("200") ? 200 : 400);
        JsonNode described = OpenApi.resolved(operation.get("responses").get(status));
        described
                .path("headers")
                .fieldNames()
                .forEachRemaining(
                        name -> assertThat(response.headers().firstValue(name)).isPresent());
        String type =
                response.headers().firstValue("Content-Type").orElseThrow().replaceFirst(";.*", "");
        JsonNode schema = described.get("content").required(type).get("schema");
        try (BufferedReader body = lines(response)) {
            if (type.equals("text/event-stream")) {
                assertThat(OpenApi.faults(next(body, "result"), schema.get("x-event-data")))
                        .isEmpty();
            } else if (type.equals("application/json")) {
                assertThat(OpenApi.faults(JSON.readTree(body), schema)).isEmpty();
            }
        }
    }

    private static void assertRefused(HttpResponse<InputStream> response, String reason) throws IOException {
        assertThat(response.statusCode()).isEqualTo(400);
        assertThat(response.headers().firstValue("Content-Type")).contains("application/json");
        assertThat(JSON.readTree(response.body()).get("error").asText()).contains(reason);
    }

    private static JsonNode next(BufferedReader events, String name) throws IOException {
        String line = events.readLine();
        while (line.isEmpty() || line.equals(":")) {
            line = events.readLine();
        }
        assertThat(line).isEqualTo("event: " + name);
        return JSON.readTree(events.readLine().substring("data: ".length()));
    }

    private String members(String search) throws Exception {
        JsonNode found = get("/v1/members?" + search);
        StringJoiner text = new StringJoiner(" ").add(found.get("matches") + ":");
        found.findValues("value").forEach(value -> text.add(value.toString()));
        return text.toString();
    }

    private JsonNode get(String path) throws Exception {
        return JSON.readTree(server.get(path).body());
    }

    private HttpResponse<InputStream> post(String path, String body) throws Exception {
        return send(request(path).POST(HttpRequest.BodyPublishers.ofString(body)));
    }

    private HttpResponse<InputStream> accepting(String types, String body) throws Exception {
        return send(request("/v1/query").header("Accept", types).POST(HttpRequest.BodyPublishers.ofString(body)));
    }

    private HttpRequest.Builder request(String path) {
        return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + server.server.httpPort() + path));
    }

    private static HttpResponse<InputStream> send(HttpRequest.Builder request) throws Exception {
        return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofInputStream());
    }

    private static BufferedReader lines(HttpResponse<InputStream> response) {
        return new BufferedReader(new InputStreamReader(response.body(), UTF_8));
    }

    private static String text(HttpResponse<InputStream> response) throws IOException {
        return new String(response.body().readAllBytes(), UTF_8);
    }
}
