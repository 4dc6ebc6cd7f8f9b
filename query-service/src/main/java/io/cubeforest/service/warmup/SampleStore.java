package io.cubeforest.service.warmup;

import io.cubeforest.client.CubeforestClient;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.schemas.v1.QueryRequest;
import io.cubeforest.store.Batch;
import io.cubeforest.store.StoreWriter;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** A small store of made-up events, and the commonest kinds of question about it. */
final class SampleStore {
    private static final Cube CUBE = CubeFile.parse("""
            name: sample
            dimensions:
              - {name: time, type: time, levels: [year, month, day]}
              - {name: goods, levels: [product]}
              - {name: place, levels: [region, shop]}
            measures:
              - {name: amount, scale: 2}
            """, "the sample cube");
    private static final int SEGMENTS = 3;
    private static final int EVENTS_PER_SEGMENT = 1000;
    private static final int FIRST_DAY = 19_000;
    private static final int SECONDS_PER_DAY = 86_400;

    private record Event(LocalDate day, String product, String region, String shop) {}

    private final Random random = new Random(1);
    private final List<Event> events = new ArrayList<>();

    SampleStore(Path directory) {
        try (StoreWriter writer = StoreWriter.open(directory, CUBE)) {
            for (int segment = 0; segment < SEGMENTS; segment++) {
                Batch batch = new Batch(CUBE, EVENTS_PER_SEGMENT);
                while (!batch.isFull()) {
                    add(batch);
                }
                writer.append(batch);
            }
            writer.commit(Progress.NONE.withPositions(List.of(new Position("sample", "id", 0, events.size(), -1))));
        }
    }

    /** Returns mostly point queries, which need to be quick soonest. */
    QueryRequest nextQuestion() {
        Event event = events.get(random.nextInt(events.size()));
        if (random.nextInt(50) == 0) {
            return CubeforestClient.sql(
                    "SELECT month, sum(amount) FROM sample WHERE shop = ? GROUP BY month ORDER BY 2 DESC LIMIT 10",
                    event.shop());
        }
        String day = event.day().toString();
        List<String> tests = new ArrayList<>();
        List<Object> values = new ArrayList<>();
        pick(List.of("year", "month", "day"), List.of(event.day().getYear(), day.substring(0, 7), day), tests, values);
        pick(List.of("product"), List.of(random.nextInt(8) == 0 ? "unknown" : event.product()), tests, values);
        pick(
                List.of("region", "shop"),
                List.of(event.region(), random.nextInt(8) == 0 ? "unknown" : event.shop()),
                tests,
                values);
        return CubeforestClient.sql(
                "SELECT count(*), sum(amount) FROM sample"
                        + (tests.isEmpty() ? "" : " WHERE " + String.join(" AND ", tests)),
                values.toArray());
    }

    /** Tests one of a dimension's levels, or none. */
    private void pick(List<String> levels, List<Object> members, List<String> tests, List<Object> values) {
        int level = random.nextInt(levels.size() + 1);
        if (level < levels.size()) {
            tests.add(levels.get(level) + " = ?");
            values.add(members.get(level));
        }
    }

    private void add(Batch batch) {
        int shop = random.nextInt(events.size() + 1);
        Event event = new Event(
                LocalDate.ofEpochDay(FIRST_DAY + random.nextInt(1000)),
                "product " + random.nextInt(200),
                "region " + shop % 10,
                "shop " + shop);
        events.add(event);
        batch.setWallClock(CUBE.dimensions().get(0), event.day().toEpochDay() * SECONDS_PER_DAY)
                .setText(CUBE.level("product"), event.product())
                .setText(CUBE.level("region"), event.region())
                .setText(CUBE.level("shop"), event.shop())
                .setUnscaled(CUBE.measure("amount"), random.nextInt(1_000_000))
                .add();
    }
}
