package io.cubeforest.formats.event;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cube.Cube;
import io.cubeforest.formats.decode.Feeds;
import java.time.YearMonth;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimeReaderTest {
    private static String read(String format, String text) {
        return Events.outcome(Events.berlinHours(format), event -> event.text(0, text));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            | 2024-03-01 | 2024-03-01T00
            | 2024-03-01Z | 2024-03-01T00
            | 2024-03-01T23:30:00 | 2024-03-01T23
            | 2024-03-01T23:30:00.123456Z | 2024-03-02T00
            | 2024-03-01 23:30:00-05:00 | 2024-03-02T05
            | 2024-03-01 23:30:00+00 | 2024-03-02T00
            | 2024-03-01T23:30+0100 | 2024-03-01T23
            | 2024-03-01 23:30:00 UTC | 2024-03-02T00
            | 2024-03-01T23:30:00+09:00[Asia/Tokyo] | 2024-03-01T15
            | 2016-12-31T23:59:60Z | 2017-01-01T00
            | 20240301T133000Z | 2024-03-01T14
            | 2024-03-01T13 | 2024-03-01T13
            | 2024/3/1 9:05 | 2024-03-01T09
            | 01-MAR-2024 | 2024-03-01T00
            | March 1st, 2024 12:15 AM | 2024-03-01T00
            | 1 Sept 2024 1:15pm | 2024-09-01T13
            | Fri, 01 Mar 2024 13:00:00 GMT | 2024-03-01T14
            | 1709298000000 | 2024-03-01T14
            | -1 | 1970-01-01T00
            epoch_seconds | 1709297999.9 | 2024-03-01T13
            epoch_micros | 1709298000000000 | 2024-03-01T14
            epoch_days | 19783 | 2024-03-01T00
            epoch_days | 19783.5 | 2024-03-01T12
            d/M/yyyy | 1/2/2024 | 2024-02-01T00
            M/d/yyyy | 1/2/2024 1:45 PM | 2024-01-02T13
            d/M/yyyy | 2024-03-01T13:00:00Z | 2024-03-01T14
            yyyyMMdd | 20240301 | 2024-03-01T00
            d/M/yy | 31/12/99 | 1999-12-31T00
            yyMMdd | 240301 | 2024-03-01T00
            MMM yyyy | MAR 2024 | 2024-03-01T00
            dd.MM.yy HH:mm XXX | 01.03.24 13:00 Z | 2024-03-01T14
            """)
    void readsTimes(String format, String text, String hour) {
        assertThat(read(format, text)).isEqualTo(hour);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            | 2023-02-29 | not a possible date
            | 2024-03-01T24:30:00 | not a possible date
            | 2024-03-01 13:00 PM | not a possible date
            | 1/2/2024 | give the time dimension a format
            | 2024-03-01 13:00 CST | several meanings
            | 13:45:00 | not a possible date
            | 202403011300 | format: yyyyMMddHHmm
            | 1709298000000000 | format: epoch_micros
            | 1e999999999 | check the unit of time
            epoch_days | 9999999999999999   | check the unit of time
            d/M/yyyy | 30/2/2024 | format d/M/yyyy
            d/m/yyyy | 1/2/2024 | format d/m/yyyy
            yyyy-dd-MM | 2024-03-13 | format yyyy-dd-MM
            """)
    void rejectsWhatIsImpossibleOrAmbiguous(String format, String text, String reason) {
        assertThat(read(format, text)).startsWith("rejected: field 'at'").contains(reason);
    }

    @Test
    void aFormatAppliesToNumbersButNotToTypedTimes() {
        assertThat(Events.outcome(Events.berlinHours("yyyyMMdd"), event -> event.integer(0, 20240301)))
                .isEqualTo("2024-03-01T00");
        assertThat(Events.outcome(Events.berlinHours("epoch_days"), event -> event.instant(0, 1709298000, 0)))
                .isEqualTo("2024-03-01T14");
    }

    @Test
    void daysAreCountedAlikeInAndAroundTheTableOfMonths() {
        for (YearMonth month = YearMonth.of(1968, 1); month.getYear() < 2053; month = month.plusMonths(1)) {
            for (int day : new int[] {0, 1, month.lengthOfMonth(), month.lengthOfMonth() + 1}) {
                assertThat(IsoTime.epochDay(month.getYear(), month.getMonthValue(), day))
                        .isEqualTo(month.isValidDay(day) ? month.atDay(day).toEpochDay() : IsoTime.NO_DAY);
            }
        }
    }

    @Test
    void theFastWayAgreesWithTheGeneralOne() {
        Cube cube = Feeds.cube("Europe/Berlin", "levels: [hour]", "", "{name: at, type: timestamp}");
        Random random = new Random(2);
        for (int i = 0; i < 3000; i++) {
            char[] text = "2024-02-29T23:30:59.2500019-05:30".toCharArray();
            for (int changes = random.nextInt(3); changes > 0; changes--) {
                text[random.nextInt(text.length)] = "0123456789-+:.TZ".charAt(random.nextInt(16));
            }
            String time = new String(text, 0, List.of(10, 19, 22, 28, 33).get(random.nextInt(5)));

            // A leading space leaves only the general way.
            assertThat(Events.outcome(cube, event -> event.text(0, time)))
                    .isEqualTo(Events.outcome(cube, event -> event.text(0, " " + time)));
        }
    }
}
