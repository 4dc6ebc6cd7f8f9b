package io.cubeforest.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Level;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Rollup;
import java.time.Clock;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** A seeded random cube with a retention, events that arrive day by day and often late, and what must be left of them. */
final class ExpiringEvents {
    static final LocalDate FIRST_DAY = LocalDate.of(2024, 11, 20);

    final RandomCube model;
    final Cube cube;
    private final int days;

    ExpiringEvents(long seed, int days) {
        this.days = days;
        model = LongStream.iterate(seed * 1000, next -> next + 1)
                .mapToObj(RandomCube::new)
                .filter(random -> random.cube.dimensions().get(0).isTime()
                        && random.cube.levels().size() <= 7)
                .findFirst()
                .orElseThrow();
        if (seed % 2 == 1) {
            model.keepingEvents(seed % 4 == 1);
        }
        cube = CubeFile.parse("retention: " + days + "d\n" + CubeFile.format(model.cube), "random");
    }

    static Clock clock(LocalDate today) {
        return Clock.fixed(today.atTime(12, 0).toInstant(ZoneOffset.UTC), ZoneOffset.UTC);
    }

    /** Of these, one in five is late, by up to twice the retention, and a few are dated ahead. */
    List<Map<String, Object>> arriving(LocalDate today, int count) {
        List<Map<String, Object>> events = new ArrayList<>();
        while (events.size() < count) {
            int late = model.random.nextInt(5) == 0 ? model.random.nextInt(2 * days) - 2 : 0;
            events.add(model.event(today.minusDays(late).atTime(model.random.nextInt(24), 0)));
        }
        return events;
    }

    /** A period of the finest level is kept for as long as any day of it is. */
    LocalDate firstKept(LocalDate today) {
        LocalDate first = today.minusDays(days);
        while (labels(first.atStartOfDay().minusHours(1)).equals(labels(first.atStartOfDay()))) {
            first = first.minusDays(1);
        }
        return first;
    }

    private List<Object> labels(LocalDateTime time) {
        return cube.dimensions().get(0).levels().stream()
                .map(level -> RandomCube.label(level, time))
                .toList();
    }

    List<Map<String, Object>> retained(List<Map<String, Object>> events, LocalDate today) {
        LocalDateTime first = firstKept(today).atStartOfDay();
        return events.stream()
                .filter(event -> !((LocalDateTime) event.get("time")).isBefore(first))
                .toList();
    }

    /** Compares a snapshot with the events that it must show, one by one, in the total, by all levels, and in random queries. */
    void check(Snapshot snapshot, List<Map<String, Object>> expected, int queries) {
        assertThat(snapshot.events()).isEqualTo(expected.size());
        if (cube.keepsEvents()) {
            NaiveRollup.assertKeeps(snapshot, expected);
        }
        List<Rollup> rollups = new ArrayList<>(
                List.of(new Rollup(Filter.ALL, List.of(), List.of("m0")), NaiveRollup.everything(cube)));
        for (int i = 0; i < queries && !expected.isEmpty(); i++) {
            List<String> groupBy = Stream.generate(
                            () -> model.pick(cube.levels()).name())
                    .limit(model.random.nextInt(3))
                    .toList();
            Filter filter = switch (model.random.nextInt(4)) {
                case 0 -> Filter.or(comparison(expected), comparison(expected));
                case 1 -> Filter.and(comparison(expected), comparison(expected));
                case 2 -> new Filter.Not(comparison(expected));
                default -> comparison(expected);
            };
            rollups.add(new Rollup(filter, groupBy, List.of("m0")));
        }
        for (Rollup rollup : rollups) {
            assertThat(NaiveRollup.actual(snapshot, rollup, Budget.DEFAULT))
                    .as(() -> rollup + " on\n" + CubeFile.format(snapshot.cube()))
                    .isEqualTo(NaiveRollup.expected(cube, expected, rollup));
        }
    }

    private Filter comparison(List<Map<String, Object>> events) {
        Level level = model.pick(cube.levels());
        return new Filter.Compare(
                level.name(),
                model.pick(List.of(Filter.Operator.values())),
                model.pick(events).get(level.name()));
    }
}
