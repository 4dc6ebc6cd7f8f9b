package io.cubeforest.service;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import com.google.protobuf.BytesValue;
import com.google.protobuf.TextFormat;
import com.google.protobuf.UnknownFieldSet;
import io.cubeforest.client.Answer;
import io.cubeforest.client.CubeforestClient;
import io.cubeforest.client.example.TopProducts;
import io.cubeforest.schemas.v1.DescribeResponse;
import io.cubeforest.schemas.v1.QueryRequest;
import io.cubeforest.schemas.v1.QueryServiceGrpc;
import io.cubeforest.schemas.v1.StructuredQuery;
import io.cubeforest.schemas.v1.Type;
import io.grpc.CallOptions;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.reflection.v1.ServerReflectionGrpc;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.grpc.stub.ClientCalls;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.math.BigDecimal;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.LocalDate;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What gRPC and HTTP carry, on a store that does not change. */
@Timeout(120)
class ProtocolTest {
    private static TestStore store;
    private static TestServer server;

    @BeforeAll
    static void start(@TempDir Path directory) {
        store = new TestStore(directory)
                .add("2024-01-01|north|tea|1|1.5", "2024-01-02|north|jam|2|2", "2024-02-01|~|tea|1|4");
        server = new TestServer(directory);
    }

    @AfterAll
    static void stop() {
        server.close();
        store.close();
    }

    @Test
    void anAnswerHasTypedValuesAndNamesItsSnapshot() {
        Answer answer = server.client.query(
                "SELECT region, sum(amount), count(*) FROM sales WHERE day > ? GROUP BY 1", LocalDate.of(2024, 1, 2));
        assertThat(answer.rows()).hasSize(1);
        assertThat(answer.rows().get(0)).containsExactly(null, new BigDecimal("4.00"), 1L);
        assertThat(answer.columns().stream().map(column -> column.getType()))
                .containsExactly(Type.TYPE_TEXT, Type.TYPE_DECIMAL, Type.TYPE_INTEGER);
        try (var snapshot = store.snapshot()) {
            assertThat(answer.snapshot().getId()).isEqualTo(snapshot.id());
            long committed = snapshot.committedAt().toEpochMilli();
            assertThat(answer.snapshot().getCommittedAtMillis()).isEqualTo(committed);
            assertThat(answer.snapshot().getAgeMillis()).isBetween(1L, System.currentTimeMillis() - committed);
        }
        assertThat(answer.snapshot().getOffsets(0).getNextOffset()).isEqualTo(3);
    }

    @Test
    void aRepeatedPointQueryIsAnsweredAfreshFromItsParameters() {
        String sql = "SELECT sum(amount) FROM sales WHERE product = ?";
        assertThat(server.ask(sql, "tea")).isEqualTo("5.50");
        assertThat(server.ask(sql, "jam")).isEqualTo("2.00");
        assertThatThrownBy(() -> server.ask(sql, 1.5)).hasMessageContaining("cannot be a Double");
        assertThatThrownBy(() -> server.ask(sql, "\uD83D")).hasMessageContaining("half a surrogate pair");
        assertThatThrownBy(() -> server.ask(sql)).hasMessageStartingWith("INVALID_ARGUMENT");
    }

    @Test
    void aStructuredRequestHasTheWholeLanguage() throws Exception {
        QueryRequest request = structured("""
                select { expression { level: "product" } }
                select { expression { grouping { levels: "product" } } }
                select { expression { aggregate { function: COUNT_DISTINCT name: "day" } } }
                select { alias: "each" expression { arithmetic {
                  left { aggregate { function: SUM name: "amount" } } operator: DIVIDE right { aggregate { function: COUNT } } } } }
                where { and {
                  operands { between { operand { level: "day" } low { date: "2024-01-01" } high { text: "2024-12-31" } } }
                  operands { not { like { operand { level: "product" } pattern: "!%%" escape: "!" } } }
                  operands { or {
                    operands { is_null { level: "region" } }
                    operands { in { operand { level: "customer" } values { integer: 1 } values { integer: 2 } } } } } } }
                group_by: "year" grouping_sets { levels: "product" } grouping_sets {}
                having { compare { left { aggregate { function: AVG name: "amount" } } operator: GREATER right { literal { decimal: "2.1" } } } }
                order_by { expression { level: "product" } descending: true nulls_first: true }
                limit: 5
                """);
        assertThat(TestStore.text(server.client.query(request).rows()))
                .isEqualTo("null 1 3 2.50000000; tea 0 2 2.75000000");
        QueryRequest explained =
                structured("select { expression { level: 'year' } } distinct: true explain: EXPLAIN_ANALYZE");
        assertThat(TestStore.text(server.client.query(explained).rows())).startsWith("(year) year yes");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '#', textBlock = """
            limit: 1 => at least one column
            select {} => a kind in every expression
            select { expression { aggregate { name: 'amount' } } } => FUNCTION_UNSPECIFIED
            select { expression { aggregate { function: SUM name: 'amont' } } } => did you mean 'amount'
            select { expression { aggregate { function: COUNT } } } where {} => a kind in every condition
            select { expression { aggregate { function: COUNT } } } limit: -1 => negative
            select { expression { literal { decimal: '1e999999999' } } } => 100 digits
            """)
    void aFaultyStructuredRequestIsRefused(String query, String reason) throws Exception {
        QueryRequest request = structured(query);
        assertThatThrownBy(() -> server.client.query(request))
                .hasMessageStartingWith("INVALID_ARGUMENT")
                .hasMessageContaining(reason);
    }

    @Test
    void aClauseFromALaterProtocolIsNotIgnored() throws Exception {
        QueryRequest.Builder request =
                structured("select { expression { aggregate { function: COUNT } } }").toBuilder();
        request.getStructuredBuilder()
                .setUnknownFields(UnknownFieldSet.newBuilder()
                        .addField(
                                99,
                                UnknownFieldSet.Field.newBuilder().addVarint(1).build())
                        .build());
        assertThatThrownBy(() -> server.client.query(request.build())).hasMessageContaining("[99]");
    }

    @Test
    void eachKindOfMistakeHasItsStatus() {
        assertThatThrownBy(() -> server.ask("SELECT sum(amont) FROM sales"))
                .hasMessage(
                        "INVALID_ARGUMENT: line 1, column 12: no level or measure named 'amont'; did you mean 'amount'?");
        assertThatThrownBy(() -> server.ask("SELECT * FROM sales")).hasMessageStartingWith("UNIMPLEMENTED");
        assertThatThrownBy(() -> server.ask("SELECT " + "(".repeat(999))).hasMessageStartingWith("RESOURCE_EXHAUSTED");
        assertThatThrownBy(() -> server.ask("x".repeat(2 << 20))).hasMessageStartingWith("RESOURCE_EXHAUSTED");
        assertThatThrownBy(() -> server.ask("SELECT " + "日".repeat(9000) + " FROM sales"))
                .hasMessageStartingWith("INVALID_ARGUMENT")
                .hasMessageContaining("choose from year");
    }

    @Test
    void describesTheCubeAndItsOwnServices() throws Exception {
        DescribeResponse cube = server.client.describe();
        assertThat(cube.getTimeZone()).isEqualTo("Europe/Berlin");
        assertThat(cube.getDimensions(0).getHierarchies(1).getLevelsList()).containsExactly("year", "week", "day");
        assertThat(cube.getMeasures(1).getAggregatesList()).contains("min", "max");
        var reflection = ServerReflectionGrpc.newBlockingV2Stub(server.channel).serverReflectionInfo();
        reflection.write(
                ServerReflectionRequest.newBuilder().setListServices("").build());
        assertThat(reflection.read().getListServicesResponse().toString())
                .contains("cubeforest.v1.QueryService", "grpc.health.v1.Health");
        reflection.write(ServerReflectionRequest.newBuilder()
                .setFileContainingSymbol("cubeforest.v1.QueryService.Query")
                .build());
        assertThat(reflection.read().hasFileDescriptorResponse()).isTrue();
        reflection.halfClose();
    }

    @Test
    void takesACompressedRequestAndRefusesAnotherMessage() {
        var compressing = QueryServiceGrpc.newBlockingStub(server.channel).withCompression("gzip");
        QueryRequest count = CubeforestClient.sql("SELECT count(*) FROM sales");
        assertThat(compressing.query(count).next().getRows(0).getValues(0).getInteger())
                .isEqualTo(3);

        var query = QueryServiceGrpc.getQueryMethod();
        var mistaken = query.toBuilder(
                        ProtoUtils.marshaller(BytesValue.getDefaultInstance()), query.getResponseMarshaller())
                .build();
        BytesValue notText = BytesValue.of(ByteString.fromHex("ff"));
        assertThatThrownBy(() -> ClientCalls.blockingServerStreamingCall(
                                server.channel, mistaken, CallOptions.DEFAULT, notText)
                        .next())
                .hasMessageStartingWith("INVALID_ARGUMENT: the request is not a valid QueryRequest");
    }

    @Test
    void theClientExampleRuns() {
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        TopProducts.report(server.address(), new PrintStream(printed, true, UTF_8));
        assertThat(printed.toString(UTF_8).lines()).containsExactly("tea: 5.50", "jam: 2.00", "3 sales so far");
    }

    @Test
    void httpGivesNumbersForIntegersAndStringsForDecimals() throws Exception {
        HttpResponse<String> response = server.post("""
                {"sql": "SELECT year, region, sum(amount) AS total, count(*) n, ? t FROM sales GROUP BY 1, 2 HAVING sum(amount) > ?",
                 "parameters": ["\\u009b😀", 3.50], "min_offsets": [{"topic": "sales", "partition": 0, "next_offset": 3}]}""");
        assertThat(response.statusCode()).isEqualTo(200);
        assertThat(response.body())
                .startsWith(
                        "{\"columns\":[\"year\",\"region\",\"total\",\"n\",\"t\"],\"rows\":[[2024,null,\"4.00\",1,\"\\u009b😀\"]],\"snapshot\":")
                .endsWith("\"offsets\":[{\"topic\":\"sales\",\"partition\":0,\"next_offset\":3}]}\n");
        assertThat(response.headers().firstValueAsLong("Cubeforest-Age-Ms")).isPresent();
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '#', textBlock = """
            ## => must be a JSON object
            [] => must be a JSON object
            {"sql": => not valid JSON
            {"sql": "DESCRIBE"} x => not valid JSON
            {"sql": "DESCRIBE", "sql": "DESCRIBE"} => Duplicate
            {"sql": "DESCRIBE", "paramters": []} => did you mean 'parameters'
            {"sql": "DESCRIBE", "parameters": [true]} => a string, a number or null
            {"sql": "DESCRIBE", "parameters": [1e99999999999]} => not valid JSON
            {"sql": "DESCRIBE", "timeout_ms": -1} => whole number
            {"sql": "DESCRIBE", "min_offsets": [{"topic": "sale", "partition": 0, "next_offset": 1}]} => did you mean 'sales'
            {"sql": "SELECT * FROM sales"} => "kind":"unsupported"
            {"sql": "SELECT sum(amont) FROM sales"} => line 1, column 12
            """)
    void aMistakeOverHttpIsABadRequest(String body, String reason) throws Exception {
        HttpResponse<String> response = server.post(body);
        assertThat(response.statusCode()).isEqualTo(400);
        assertThat(response.body()).startsWith("{\"error\":").contains(reason);
    }

    @Test
    void httpBoundsTheBody() throws Exception {
        assertThat(server.post(" ".repeat((1 << 20) + 1)).body()).contains("over the limit of 1,048,576 bytes");
    }

    private static QueryRequest structured(String text) throws TextFormat.ParseException {
        return QueryRequest.newBuilder()
                .setStructured(TextFormat.parse(text, StructuredQuery.class))
                .build();
    }
}
