package io.cubeforest.formats.event;

import static io.cubeforest.formats.event.Events.SALES;
import static io.cubeforest.formats.event.Events.cube;
import static io.cubeforest.formats.event.Events.outcome;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Field;
import io.cubeforest.error.BadEventException;
import io.cubeforest.store.Batch;
import java.math.BigDecimal;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EventBuilderTest {
    private static final int AT = 0;
    private static final int CITY = 1;
    private static final int AMOUNT = 2;

    private static String sale(Cube cube, Consumer<EventBuilder> values) {
        return outcome(cube, values.andThen(event -> event.date(AT, 0))).replace("1970-01-01|", "");
    }

    @Test
    void namesMatchWithoutCaseSpacesOrUnderscores() {
        Fields fields =
                Fields.of(cube("", "[{name: a, field: Store Number}, {name: b, optional: true}]", "[store_number]"));

        assertThat(fields.match(List.of("x", "STORENUMBER", "At"), "the header"))
                .containsExactly(2, 1, -1);
        assertThatThrownBy(() -> fields.match(List.of("at", "Store Numbr"), "the header"))
                .hasMessage("the header has no field 'Store Number'; did you mean 'Store Numbr'?");
        assertThatThrownBy(() -> fields.match(List.of("at", "store_number", "StoreNumber"), "the header"))
                .hasMessageContaining("both 'store_number' and 'StoreNumber'");
    }

    @Test
    void aFieldIsOptionalOnlyIfEveryUseSaysSo() {
        assertThat(Fields.of(cube("", "[{name: a, field: n, optional: true}]", "[n]"))
                        .list())
                .containsExactly(new Field("at", false), new Field("n", false));
    }

    @Test
    void everySpellingOfANumberIsOneMember() {
        Cube cube = cube("", "[{name: t, field: n}, {name: i, field: n, type: integer}]", "[{name: n, scale: 1}]");
        List<Consumer<EventBuilder>> spellings = List.of(
                event -> event.integer(1, -17850),
                event -> event.decimal(1, -1785000, 2),
                event -> event.decimal(1, -1785, -1),
                event -> event.decimal(1, new BigDecimal("-17850.000000000000000000000")),
                event -> event.float32(1, -17850f),
                event -> event.float64(1, -17850.0),
                event -> event.text(1, "-17850"));

        assertThat(spellings).allSatisfy(value -> assertThat(sale(cube, value)).isEqualTo("-17850|-17850|-17850.0"));
        assertThat(sale(cube, event -> event.text(1, "17850.0"))).isEqualTo("17850.0|17850|17850.0");
        assertThat(sale(cube, event -> event.decimal(1, 15, 1))).contains("'1.5' is not a whole number");
    }

    @Test
    void floatsAreTheDecimalsThatTheirProducersMeant() {
        assertThat(sale(SALES, event -> event.float32(AMOUNT, 19.99f))).isEqualTo("null|19.99");
        assertThat(sale(SALES, event -> event.float64(AMOUNT, 0.1 + 0.2))).isEqualTo("null|0.30");
        assertThat(sale(SALES, event -> event.float64(AMOUNT, 0.125))).contains("more decimal places");
        assertThat(sale(SALES, event -> event.float64(AMOUNT, Double.NaN))).contains("NaN is not a number");
    }

    @Test
    void aFloatThatHasLostDigitsIsNoTimeAndNoMember() {
        assertThat(outcome(SALES, event -> event.float32(AT, (float) 1.7e12))).contains("lost its last digits");
        assertThat(sale(SALES, event -> event.float64(CITY, 0x1p53))).contains("lost its last digits");
        assertThat(outcome(SALES, event -> event.float64(AT, 1.7e12))).startsWith("2023-11-14");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "-", ".", "1,500", "1.2.3", "NaN", "0x10", "1e999999999", "1e-999999999", "1e17"})
    void whatIsNoExactNumberRejectsTheEvent(String text) {
        assertThat(sale(SALES, event -> event.text(AMOUNT, text)))
                .startsWith("rejected: ")
                .contains("amount");
    }

    @Test
    void otherTypesAreTextInALevelAndNothingInAMeasure() {
        assertThat(sale(SALES, event -> event.bool(CITY, true))).isEqualTo("true|null");
        assertThat(sale(SALES, event -> event.date(CITY, 1))).isEqualTo("1970-01-02|null");
        assertThat(sale(SALES, event -> event.instant(CITY, 60, 0))).isEqualTo("1970-01-01T00:01:00Z|null");
        assertThat(sale(SALES, event -> event.wallClock(CITY, 60, 0))).isEqualTo("1970-01-01T00:01:00|null");
        assertThat(sale(SALES, event -> event.date(CITY, Long.MAX_VALUE))).contains("outside the calendar");
        assertThat(sale(SALES, event -> event.instant(AMOUNT, 60, 0))).contains("a time is not a number");
        assertThat(sale(SALES, event -> event.bool(AMOUNT, true))).contains("'true' is not a number");
    }

    @Test
    void productsAgreeWithBigDecimalOnEitherSideOfOverflow() {
        Cube cube = cube("", "[city]", "[{name: m, product: [a, b], scale: 3}]");
        Random random = new Random(1);
        int counted = 0;
        for (int i = 0; i < 3000; i++) {
            long a = i % 100 == 0 ? Long.MIN_VALUE : random.nextLong() >> random.nextInt(64);
            long b = random.nextLong() >> random.nextInt(40, 64);
            int scaleA = random.nextInt(-2, 4);
            int scaleB = random.nextInt(4);
            BigDecimal exact = BigDecimal.valueOf(a, scaleA).multiply(BigDecimal.valueOf(b, scaleB));
            boolean fits = exact.stripTrailingZeros().scale() <= 3
                    && exact.movePointRight(3).toBigInteger().bitLength() < 64;

            String outcome = sale(cube, event -> {
                event.decimal(2, a, scaleA);
                event.text(3, BigDecimal.valueOf(b, scaleB).toPlainString());
            });

            assertThat(outcome).as("%s", exact).startsWith(fits ? "null|" + exact.setScale(3) : "rejected: measure");
            counted += fits ? 1 : 0;
        }
        assertThat(counted).isBetween(500, 2500);
        assertThat(sale(cube, event -> event.integer(2, 5))).isEqualTo("null|null");
    }

    @Test
    void aRejectedEventLeavesNothingForTheNext() {
        Batch batch = new Batch(SALES, 10);
        EventBuilder event = new EventBuilder(SALES);

        event.begin(batch);
        event.text(CITY, "Bonn");
        event.integer(AMOUNT, 5);
        assertThatThrownBy(event::add).hasMessageContaining("no time in field 'at'");
        event.begin(batch);
        event.text(CITY, "Köln");
        event.integer(AMOUNT, 7);
        assertThatThrownBy(() -> event.text(AT, "soon")).isInstanceOf(BadEventException.class);
        event.begin(batch);
        event.date(AT, 0);
        event.add();

        assertThat(Events.rows(batch)).containsExactly("1970-01-01|null|null");
    }
}
