package io.cubeforest.internal.values;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cube.TimeUnit;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimeSpansTest {
    static Stream<TimeSpans> allSpans() {
        return Stream.of(
                        Arrays.stream(TimeUnit.values()).map(unit -> new TimeSpans(unit, 0)),
                        IntStream.rangeClosed(-3, 3).mapToObj(days -> new TimeSpans(TimeUnit.WEEK, days)),
                        IntStream.rangeClosed(-11, 11).mapToObj(months -> new TimeSpans(TimeUnit.QUARTER, months)),
                        IntStream.rangeClosed(-11, 11).mapToObj(months -> new TimeSpans(TimeUnit.YEAR, months)))
                .flatMap(some -> some)
                .distinct();
    }

    /** Returns hours of the calendar's first, last and some middle years, in order. */
    private static int[] hours() {
        return IntStream.of(0, HourCalendar.of(LocalDate.of(2019, 12, 1)), HourCalendar.END - 12_000)
                .flatMap(first -> IntStream.range(0, 1000).map(step -> first + step * 12 + step % 2 * 11))
                .toArray();
    }

    @Test
    void everyHourIsInItsSpanWhoseLabelIsReadBackAndSortsInTimeOrder() {
        allSpans().forEach(spans -> {
            List<String> labels = new ArrayList<>();
            for (int hour : hours()) {
                int span = spans.span(hour);
                assertThat(hour).as("%s", spans).isBetween(spans.start(span), spans.start(span + 1) - 1);
                if (spans.label(span) instanceof String label) {
                    assertThat(spans.parse(label)).as("%s %s", spans, label).hasValue(span);
                    labels.add(label);
                }
            }
            assertThat(labels).isSorted();
        });
    }

    @Test
    void spansThatLieWithinOthersNeverStraddleThem() {
        int[] hours = hours();
        allSpans()
                .forEach(fine -> allSpans()
                        .filter(fine::liesWithin)
                        .forEach(coarse -> assertThat(Arrays.stream(hours)
                                        .filter(hour -> coarse.span(fine.start(fine.span(hour))) != coarse.span(hour)))
                                .as("%s in %s", fine, coarse)
                                .isEmpty()));
    }

    @ParameterizedTest
    @CsvSource({
        "YEAR, 2024",
        "QUARTER, 2024-Q0",
        "QUARTER, 2024-Q5",
        "QUARTER, 2024-01",
        "QUARTER, 2024-q1",
        "MONTH, 2024-00",
        "MONTH, 2024-13",
        "MONTH, 2024-3",
        "MONTH, 2024-Q1",
        "MONTH, 0000-12",
        "MONTH, ２０２４-03",
        "WEEK, 2024-W00",
        "WEEK, 2024-W53",
        "WEEK, 2020-W54",
        "WEEK, 0000-W52",
        "WEEK, 9999-W53",
        "DAY, 2023-02-29",
        "DAY, 2024-03-00",
        "DAY, 2024/03/01",
        "DAY, 2024-03-01T00",
        "DAY, -024-03-01",
        "HOUR, 2024-03-01T24",
        "HOUR, 2024-03-01 13",
        "HOUR, 0000-12-31T23",
        "HOUR, 9999-99-99T99"
    })
    void anythingElseIsNoSpan(TimeUnit unit, String text) {
        assertThat(new TimeSpans(unit, 0).parse(text)).isEmpty();
    }

    @Test
    void everyMonthStartsAndEndsWhereTheCalendarSays() {
        for (int month = 0; month < 9999 * 12; month++) {
            LocalDate first = LocalDate.of(1, 1, 1).plusMonths(month);
            assertThat(List.of(
                            HourCalendar.monthStart(month),
                            HourCalendar.month(HourCalendar.of(first)),
                            HourCalendar.month(HourCalendar.of(first.plusMonths(1)) - 1)))
                    .isEqualTo(List.of(HourCalendar.of(first), month, month));
        }
    }
}
