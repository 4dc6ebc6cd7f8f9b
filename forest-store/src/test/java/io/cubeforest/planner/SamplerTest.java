package io.cubeforest.planner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Level;
import io.cubeforest.internal.size.Occupancy;
import io.cubeforest.internal.values.HourCalendar;
import io.cubeforest.internal.values.TimeMembers;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SamplerTest {
    private static final Cube CUBE = CubeFile.parse("""
            name: sales
            dimensions: [{name: place, levels: [country, city]}, {name: product, levels: [sku]}]
            """, "test");
    private static final Level COUNTRY = CUBE.level("country");
    private static final Level CITY = CUBE.level("city");
    private static final long ALL = Level.determinedMask(CUBE.levels());

    @Test
    void aFanoutIsTheWorstAndNotTheMean() {
        // One country has 40 cities, and each of 60 others has one, all of the same name.
        Statistics statistics = sample(1000, new Rows(3000, (row, level) -> {
                    long city = row % 100;
                    return level == COUNTRY ? (Object) Math.max(39, city) : city < 40 ? "c" + city : null;
                }))
                .statistics();

        assertThat(statistics.fanout(COUNTRY, CITY)).hasValue(40);
        assertThat(statistics.members(COUNTRY)).isCloseTo(61, withinPercentage(2));
        assertThat(statistics.members(CITY)).isCloseTo(100, withinPercentage(2));
    }

    @Test
    void correlatedLevelsMakeFewerCellsThanTheirProduct() {
        Statistics statistics = sample(1000, new Rows(50_000, (row, level) -> level == COUNTRY ? 1L : row % 5000L))
                .statistics();

        assertThat(statistics.cells(ALL)).isCloseTo(5000, withinPercentage(3));
    }

    @ParameterizedTest
    @ValueSource(ints = {500, 20_000})
    void clusteringComesFromTheOrderOfArrival(int batchSize) {
        Rows sorted = new Rows(100_250, (row, level) -> row / 100L);
        Sampler totals = Sampler.ofTotals(CUBE, batchSize);
        totals.add(sorted);

        assertThat(sample(batchSize, sorted).statistics().touched(ALL))
                .isCloseTo(batchSize / 100.0, withinPercentage(3));
        assertThat(totals.statistics().touched(ALL))
                .isCloseTo(Occupancy.expected(1003, batchSize), withinPercentage(3));
    }

    @Test
    void aLevelWithTooManyMembersToFollowHasACountButNoFanout() {
        int cities = HierarchyFanouts.MEMBERS_MAX / 3 + 50_000;
        Statistics statistics = sample(100_000, new Rows(cities, (row, level) -> level == CITY ? row : row / 2L))
                .statistics();

        assertThat(statistics.fanout(COUNTRY, CITY)).isEmpty();
        assertThat(statistics.members(CITY)).isCloseTo(cities, withinPercentage(3));
    }

    @Test
    void aForecastTrustsOnlyFanoutsThatHaveSettled() {
        Sampler settled = sample(5000, new Rows(5000, (row, level) -> level == COUNTRY ? row % 5L : row % 20L));
        Sampler tiny = sample(5000, new Rows(100, (row, level) -> level == COUNTRY ? row % 5L : row % 20L));
        Sampler growing = sample(5000, new Rows(5000, (row, level) -> level == COUNTRY ? row / 2L : row));
        Sampler oneCountry = sample(5000, new Rows(5000, (row, level) -> level == COUNTRY ? 0 : row % 4L));

        assertThat(settled.forecast().fanout(COUNTRY, CITY)).hasValue(8);
        assertThat(List.of(tiny, growing, oneCountry)).allSatisfy(sampler -> {
            assertThat(sampler.forecast().fanout(COUNTRY, CITY)).isEmpty();
            assertThat(sampler.statistics().fanout(COUNTRY, CITY)).isPresent();
        });
        assertThat(settled.statistics().unsettledLevels()).isEmpty();
        assertThat(growing.statistics().unsettledLevels()).contains(CITY);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "[[year, quarter, month, day, hour], [year, week, day, hour]]",
                "[[year, quarter, month, week, day]]",
                "[[year, quarter, week]]"
            })
    void theCalendarBoundsEveryYearsFanouts(String hierarchies) {
        Cube cube =
                CubeFile.parse("name: t\ndimensions: [{name: t, type: time, hierarchies: " + hierarchies + "}]", "");
        int start = HourCalendar.ofWallClock(LocalDate.of(2000, 1, 1).toEpochDay() * 86_400);
        for (Level fine : cube.levels()) {
            for (Level coarse : cube.levels().stream().filter(fine::determines).toList()) {
                TimeMembers above = new TimeMembers(coarse);
                TimeMembers below = new TimeMembers(fine);
                Map<Integer, Set<Integer>> children = new HashMap<>();
                boolean hourly = fine.name().equals("hour");
                // The calendar's weekdays repeat after 28 years.
                for (int hour = start; hour < start + (hourly ? 1 : 28) * 366 * 24; hour += hourly ? 1 : 24) {
                    children.computeIfAbsent(above.key(hour), key -> new HashSet<>())
                            .add(below.key(hour));
                }
                long worst =
                        children.values().stream().mapToLong(Set::size).max().orElseThrow();

                assertThat(Statistics.withoutSample(cube, 1)
                                .fanout(coarse, fine)
                                .orElseThrow())
                        .as("%s to %s", coarse, fine)
                        .isBetween(worst, worst * 5 / 4);
            }
        }
    }

    private static Sampler sample(int batchSize, Events events) {
        Sampler sampler = Sampler.ofEvents(CUBE, batchSize);
        sampler.add(events);
        return sampler;
    }
}
