package io.cubeforest.internal.values;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cube.TimeUnit;
import java.time.LocalDate;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class HourCalendarTest {
    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "YEAR")
    void everyLabelIsReadAsItsSpan(TimeUnit unit) {
        for (int first : new int[] {0, HourCalendar.of(LocalDate.of(2019, 12, 1)), HourCalendar.END - 12_000}) {
            IntStream.range(first, first + 12_000)
                    .map(hour -> HourCalendar.span(unit, hour))
                    .distinct()
                    .forEach(span -> assertThat(HourCalendar.parse(
                                    unit, HourCalendar.label(unit, span).toString()))
                            .hasValue(span));
        }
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
        assertThat(HourCalendar.parse(unit, text)).isEmpty();
    }
}
