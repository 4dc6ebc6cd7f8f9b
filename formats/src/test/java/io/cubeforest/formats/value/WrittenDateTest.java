package io.cubeforest.formats.value;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.Temporal;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WrittenDateTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            2024-03-01                                      | DAY_FIRST   | 2024-03-01T00:00
            2024/3/1 9:05                                   | DAY_FIRST   | 2024-03-01T09:05
            1/3/2024                                        | DAY_FIRST   | 2024-03-01T00:00
            1/3/2024                                        | MONTH_FIRST | 2024-01-03T00:00
            24/03/01                                        | YEAR_FIRST  | 2024-03-01T00:00
            31.12.99 23:59:59                               | DAY_FIRST   | 1999-12-31T23:59:59
            3/1/24 12:30 AM                                 | MONTH_FIRST | 2024-03-01T00:30
            3/1/2024, 12:30:00\u202fPM                      | MONTH_FIRST | 2024-03-01T12:30
            3/1/2024 5pm                                    | MONTH_FIRST | 2024-03-01T17:00
            01-03-2024 10:00 -0500                          | DAY_FIRST   | 2024-03-01T15:00:00Z
            01-Mar-24                                       | MONTH_FIRST | 2024-03-01T00:00
            Friday, March 1st, 2024                         | DAY_FIRST   | 2024-03-01T00:00
            1. März 2024                                    | MONTH_FIRST | 2024-03-01T00:00
            mar. 2 avr. 2024                                | MONTH_FIRST | 2024-04-02T00:00
            1 de marzo de 2024                              | MONTH_FIRST | 2024-03-01T00:00
            2024年3月1日                                     | DAY_FIRST   | 2024-03-01T00:00
            20240301                                        | DAY_FIRST   | 2024-03-01T00:00
            20240301T134500Z                                | DAY_FIRST   | 2024-03-01T13:45:00Z
            01MAR2024:13:45:00                              | DAY_FIRST   | 2024-03-01T13:45
            Fri Mar 01 00:30:00 CET 2024                    | DAY_FIRST   | 2024-02-29T23:30:00Z
            Fri Mar 01 2024 00:30:00 GMT+0100 (Paris Time)  | DAY_FIRST   | 2024-02-29T23:30:00Z
            Mar 2024                                        | DAY_FIRST   | 2024-03-01T00:00
            """)
    void readsUsualSpellings(String text, DateOrder order, String expected) {
        Temporal time = WrittenDate.of(text).value(order, ZoneOffset.UTC);
        assertThat(
                        time instanceof ZonedDateTime zoned
                                ? zoned.toInstant()
                                : time instanceof LocalDate day ? day.atStartOfDay() : time)
                .hasToString(expected);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "30/02/2024",
                "2023-02-29",
                "13/13/2024",
                "1/3/2024 25:00",
                "1/3/2024 13:00 PM",
                "1/3/2024 10:00 XYZ",
                "1/3",
                "10:30",
                "Jan-24",
                "1/3/202",
                "Total",
                "1/3/2024 10",
                "0000-00-00"
            })
    void refusesWhatIsNoDay(String text) {
        for (DateOrder order : DateOrder.values()) {
            assertThat(Optional.ofNullable(WrittenDate.of(text)).map(date -> date.value(order, ZoneOffset.UTC)))
                    .isEmpty();
        }
    }
}
