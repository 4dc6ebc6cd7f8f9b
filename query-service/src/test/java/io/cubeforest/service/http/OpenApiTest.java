package io.cubeforest.service.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.progress.ChangeCounts;
import io.cubeforest.progress.Gap;
import io.cubeforest.progress.LoadedFile;
import io.cubeforest.service.console.Console;
import io.cubeforest.service.engine.Engine;
import io.cubeforest.service.engine.Limits;
import io.cubeforest.service.engine.SnapshotVersion;
import io.cubeforest.service.engine.StoreViewProvider;
import io.cubeforest.service.engine.WatchScheduler;
import io.cubeforest.service.status.Status;
import io.javalin.Javalin;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OpenApiTest {
    @Test
    void describesEveryRoute(@TempDir Path directory) {
        List<String> described = new ArrayList<>();
        OpenApi.FILE
                .get("paths")
                .forEachEntry((path, methods) -> methods.fieldNames()
                        .forEachRemaining(method -> described.add(method.toUpperCase(Locale.ROOT) + " " + path)));
        try (StoreViewProvider views = StoreViewProvider.awaiting(directory)) {
            Engine engine = new Engine(views, Limits.standard());
            try (WatchScheduler watches = new WatchScheduler(engine)) {
                Javalin app = Javalin.create(new HttpRoutes(engine, watches)::addTo);
                assertThat(app.unsafe.internalRouter.allHttpHandlers().stream()
                                .map(handler -> handler.endpoint)
                                .filter(route -> !Console.serves(route.path))
                                .map(route -> route.method + " " + route.path))
                        .contains("POST /v1/query")
                        .isSubsetOf(described);
            }
        }
    }

    @Test
    void describesEveryPartOfAStatus() {
        ObjectNode status = Json.tree(new Status(
                        new Status.Stored(
                                "sales",
                                1,
                                Instant.EPOCH,
                                2,
                                2L,
                                3,
                                4,
                                0,
                                ChangeCounts.NONE,
                                LocalDate.EPOCH,
                                1,
                                5,
                                6,
                                3L,
                                null),
                        new Status.Ingest("reading", "", Instant.EPOCH, 1.5, 7L),
                        List.of(new Status.Partition("sales", 0, 8, null, 1L)),
                        List.of(new Gap("sales", 0, 1, 2, "retention")),
                        List.of(new Gap("sales", 0, 3, 4, "retention")),
                        List.of(new LoadedFile("sales.csv", "00", 9)),
                        List.of(new Status.Erased(Instant.EPOCH, 2, List.of("customer"))),
                        List.of(new Status.Warning("amount", "no record has had it")),
                        new Status.Rebuild(true, "a replay", 1, 0.5),
                        new Status.Previous(Instant.EPOCH, 1),
                        List.of(new Status.Shard(0, "node", 3L, "serving"), new Status.Shard(1, null, null, "lost"))))
                .put("age_ms", 0);

        assertThat(OpenApi.faults(status, OpenApi.schema("Status"))).isEmpty();
        status.put("mood", "good").put("age_ms", "old").remove("gaps");
        assertThat(OpenApi.faults(status, OpenApi.schema("Status"))).hasSize(3);
    }

    @Test
    void describesEveryPartOfACube() {
        Cube cube = CubeFile.parse("""
                name: sales
                keep_events: true
                dimensions: [{name: time, type: time, field: at, levels: [day]}]
                measures: [amount]
                attributes: [order, {name: at, type: timestamp}]
                """, "test");
        ObjectNode body = Json.tree(CubeDocuments.cube(cube, new SnapshotVersion(1, Instant.EPOCH, List.of())));

        assertThat(OpenApi.faults(body, OpenApi.schema("Cube"))).isEmpty();
        assertThat(body.get("keep_events").asBoolean()).isTrue();
        assertThat(body.get("attributes").toString().replace('"', '\''))
                .isEqualTo("[{'name':'order','sql':'\\'order\\'','type':'text','time_dimension':null},"
                        + "{'name':'at','sql':'at','type':'timestamp','time_dimension':'time'}]");
    }

    @Test
    void describesEveryKindOfError() {
        for (CubeforestException.Kind kind : CubeforestException.Kind.values()) {
            assertThat(OpenApi.faults(Json.error(new CubeforestException(kind, "why")), OpenApi.schema("Error")))
                    .isEmpty();
        }
    }
}
