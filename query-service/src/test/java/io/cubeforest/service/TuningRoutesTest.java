package io.cubeforest.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cubeforest.service.http.OpenApi;
import io.cubeforest.service.tuning.TuningRequest;
import io.cubeforest.tuning.TuningBudget;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TuningRoutesTest {
    private static JsonNode get(TestServer server, String path) throws Exception {
        JsonNode body = new ObjectMapper().readTree(server.get(path).body());
        assertThat(OpenApi.faults(body, OpenApi.schema("Tuning"))).isEmpty();
        return body;
    }

    @Test
    void showsTheQuestionsAndProposesForThemWithinABudget(@TempDir Path directory) throws Exception {
        String cube = TestStore.SALES + "keep_events: true\nforest: {size_budget: 0}\n";
        try (TestStore store = new TestStore(directory, cube).addCustomers(20_000, "secret");
                TestServer server = new TestServer(store.directory)) {
            assertThat(get(server, "/v1/proposal").get("proposal").isNull()).isTrue();
            server.ask("SELECT region, sum(amount) FROM sales WHERE product = 'secret' GROUP BY region");

            assertThat(get(server, "/v1/workload").toString())
                    .contains("totals by region where product")
                    .doesNotContain("secret");
            assertThat(get(server, "/v1/proposal?max_size=9").findValuesAsText("change"))
                    .contains("added");
            assertThat(get(server, "/v1/proposal?max_size=1").findValuesAsText("change"))
                    .doesNotContain("added");
            assertThat(server.get("/v1/proposal?max_size=NaN").statusCode()).isEqualTo(400);
        }
    }

    @Test
    void aQueryPortAppliesOnlyAModestBudget() {
        TuningBudget large = new TuningBudget(50, 32);

        new TuningRequest(large, TuningRequest.Action.PROPOSE).requireSafeOnQueryPort(false);
        assertThatThrownBy(() -> new TuningRequest(large, TuningRequest.Action.APPLY).requireSafeOnQueryPort(true))
                .hasMessageContaining("up to 4 times");
    }
}
