package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.progress.Position;
import io.cubeforest.store.Heartbeat;
import io.cubeforest.store.StoreWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StatusCommandTest {
    @Test
    void theJsonKeepsItsReleasedKeysAndTheLastLagOfASilentIngest(@TempDir Path store) throws Exception {
        String cube = "{name: sales, dimensions: [{name: place, levels: [city]}], measures: [{name: amount}]}";
        try (StoreWriter writer = StoreWriter.open(store, CubeFile.parse(cube, "test"))) {
            writer.commit(writer.progress()
                    .withPositions(List.of(new Position("old", "a", 0, 5, -1), new Position("sales", "b", 0, 3, -1))));
        }
        new Heartbeat(Instant.EPOCH, Heartbeat.State.READING, "", "sales", 2.5, Map.of(0, 7L, 1, 2L)).write(store);

        JsonNode status = new ObjectMapper()
                .readTree(CommandResult.run("status", "--store", store, "--format", "json")
                        .succeeded()
                        .out());

        assertThat(status.fieldNames())
                .toIterable()
                .contains(("cube snapshot committed_at age_seconds events segments bytes directory_bytes accepted"
                                + " rejected tombstones lag lag_source partitions ingest gaps disagreements files"
                                + " rebuild previous")
                        .split(" "));
        assertThat(status.get("lag")).hasToString("9");
        assertThat(status.get("lag_source").asText()).isEqualTo("ingest");
        assertThat(status.get("partitions").findValues("offset")).hasToString("[5, 3, 0]");
        assertThat(status.get("partitions").findValues("lag")).hasToString("[null, 7, 2]");
        assertThat(status.at("/ingest/state").asText()).isEqualTo("silent");
        assertThat(status.at("/ingest/events_per_second")).hasToString("0");
        assertThat(status.at("/ingest/age_seconds").asLong()).isPositive();
        assertThat(CommandResult.run("status", "--store", store).out()).contains("9 when ingest last looked");
    }
}
