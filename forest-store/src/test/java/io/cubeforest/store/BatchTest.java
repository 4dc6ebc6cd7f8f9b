package io.cubeforest.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import io.cubeforest.error.BadEventException;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BatchTest {
    private static final Cube CUBE = CubeFile.parse("""
            name: sales
            time_zone: Europe/Berlin
            dimensions:
              - {name: time, type: time, levels: [week, day, hour]}
              - {name: place, levels: [city, {name: store, type: integer}]}
            measures: [{name: exact, scale: 2}, {name: rounded, scale: 2, rounding: half_even}]
            """, "cube");
    private static final Dimension TIME = CUBE.dimensions().get(0);

    private static final Cube KEPT = CubeFile.parse("""
            name: sales
            time_zone: Europe/Berlin
            keep_events: true
            dimensions:
              - {name: time, type: time, levels: [hour]}
              - {name: again, type: time, field: time, levels: [{name: same_hour, unit: hour}]}
            attributes: [note, {name: line, type: integer}, {name: paid, type: timestamp},
                         {name: sold, field: time, type: timestamp}, {name: also, field: time, type: timestamp}]
            """, "cube");

    private final Batch kept = new Batch(KEPT, 10);
    private final Batch batch = new Batch(CUBE, 10);

    @Test
    void everyByteOfTextOfAnyLengthIsCopiedAndChecked() {
        for (int length = 0; length <= 40; length++) {
            byte[] text = "-abcdefghijklmnopqrstuvwxyz0123456789ABCD"
                    .substring(0, 1 + length)
                    .getBytes(UTF_8);
            batch.clear();
            batch.setWallClock(TIME, 0)
                    .setText(CUBE.level("city"), text, 1, length)
                    .add();
            assertThat(batch.value(0, CUBE.level("city"))).isEqualTo(new String(text, 1, length, UTF_8));
            for (int at = 1; at <= length; at++) {
                byte[] broken = text.clone();
                broken[at] = (byte) 0xe9;
                assertThatThrownBy(() -> batch.setText(CUBE.level("city"), broken, 1, broken.length - 1))
                        .hasMessageContaining("not valid UTF-8");
            }
        }
    }

    @Test
    void aLargeBatchKeepsItsEventsWhenTheyOutgrowTheRoomThatItMade() {
        Batch large = new Batch(CUBE, 150_000);
        IntFunction<String> city = event -> (event < 140_000 ? "" : "a much longer name ") + event;
        while (!large.isFull()) {
            large.setWallClock(TIME, 0)
                    .setText(CUBE.level("city"), city.apply(large.size()))
                    .add();
        }
        assertThat(IntStream.range(0, 150_000)
                        .filter(event -> !city.apply(event).equals(large.value(event, CUBE.level("city")))))
                .isEmpty();
    }

    @Test
    void instantsArePlacedInTheZoneOnBothSidesOfItsChanges() {
        List<String> instants = List.of(
                "2025-03-30T00:59:59Z",
                "2025-03-30T01:00:00Z",
                "2025-03-30T00:59:59Z",
                "2025-10-26T00:30:00Z",
                "2025-10-26T01:30:00Z",
                "1969-12-31T22:59:59Z");
        instants.forEach(instant ->
                batch.setInstant(TIME, Instant.parse(instant).getEpochSecond()).add());
        assertThat(IntStream.range(0, batch.size()).mapToObj(event -> batch.value(event, CUBE.level("hour"))))
                .containsExactly(
                        "2025-03-30T01",
                        "2025-03-30T03",
                        "2025-03-30T01",
                        "2025-10-26T02",
                        "2025-10-26T02",
                        "1969-12-31T23");
    }

    @Test
    void aNumberAndItsTextAreOneMember() {
        batch.setWallClock(TIME, 0)
                .setInteger(CUBE.level("city"), 7)
                .setText(CUBE.level("store"), "17850.0")
                .add();
        assertThat(batch.value(0, CUBE.level("city"))).isEqualTo("7");
        assertThat(batch.value(0, CUBE.level("store"))).isEqualTo(17850L);
    }

    @ParameterizedTest
    @CsvSource({
        "exact, 19.990000000000002, 19.99",
        "exact, -0.1, -0.10",
        "exact, 1e-999999999, 0.00",
        "exact, 92233720368547758.07, 92233720368547758.07",
        "rounded, 0.125, 0.12",
        "rounded, 0.135, 0.14"
    })
    void measuresDropNoiseAndRoundOnlyIfTold(String measure, BigDecimal given, BigDecimal kept) {
        batch.setWallClock(TIME, 0).setDecimal(CUBE.measure(measure), given).add();
        assertThat(batch.value(0, CUBE.measure(measure))).isEqualTo(kept);
    }

    @Test
    void aBadEventIsRefusedWithItsCauseAndLeavesNothingBehind() {
        refused(() -> batch.setDecimal(CUBE.measure("exact"), new BigDecimal("0.125")), "more decimal places");
        refused(() -> batch.setDecimal(CUBE.measure("exact"), new BigDecimal("92233720368547758.08")), "64 bits");
        refused(() -> batch.setDecimal(CUBE.measure("exact"), new BigDecimal("1e999999999")), "64 bits");
        refused(() -> batch.setText(CUBE.level("store"), "7.5"), "not a whole number");
        refused(() -> batch.setText(CUBE.level("city"), new byte[] {'a', (byte) 0xe9}, 0, 2), "not valid UTF-8");
        refused(() -> batch.setText(CUBE.level("city"), "a\ud83d"), "surrogate");
        refused(() -> batch.setText(CUBE.level("city"), "x".repeat(8193)), "over the limit");
        refused(() -> batch.setInstant(TIME, Long.MAX_VALUE), "outside the years");
        refused(() -> batch.setInstant(TIME, 1_700_000_000_000L), "outside the years");
        refused(batch::add, "no time");
        batch.setWallClock(TIME, 0).add();
        assertThat(batch.size()).isEqualTo(1);
        assertThat(batch.value(0, CUBE.level("city"))).isNull();
        assertThat(batch.value(0, CUBE.measure("rounded"))).isNull();
    }

    @Test
    void attributesAreKeptCopiedAndNullUnlessSet() {
        kept.setTimestamp(KEPT.attribute("sold"), 1)
                .setInteger(KEPT.attribute("note"), 7)
                .setText(KEPT.attribute("line"), "17850.0")
                .setTimestamp(KEPT.attribute("paid"), -1)
                .add();
        kept.setText(KEPT.attribute("note"), "lost").discard();
        kept.setInstant(KEPT.dimensions().get(0), 0).add();
        Batch copy = new Batch(KEPT, 1);
        copy.addAll(kept);
        assertThat(KEPT.attributes().stream().map(each -> copy.value(0, each)))
                .containsExactly("7", 17850L, -1L, 1L, 1L);
        assertThat(KEPT.attributes().stream().map(each -> copy.value(1, each)))
                .containsExactly(null, null, null, 0L, 0L);
    }

    @Test
    void aTimeIsTheSameInEveryColumnThatReadsItsField() {
        Dimension time = KEPT.dimensions().get(0);
        Attribute sold = KEPT.attribute("sold");
        long one = Instant.parse("2025-03-30T01:00:00Z").getEpochSecond();
        long micros = one * 1_000_000;
        kept.setInstant(time, one).add();
        kept.setWallClock(time, one + 3600).add(); // The clocks skip two o'clock.
        kept.setLocalTimestamp(sold, micros + 3_600_000_005L).add();
        kept.setTimestamp(sold, micros + 6).setInstant(time, one).add();
        kept.setTimestamp(sold, micros + 7).setWallClock(time, one + 7200).add();
        kept.setTimestamp(sold, 0).setInstant(time, one).add();
        for (Level level : KEPT.levels()) {
            assertThat(IntStream.range(0, 6).mapToObj(event -> kept.value(event, level)))
                    .containsOnly("2025-03-30T03");
        }
        assertThat(IntStream.range(0, 6).mapToObj(event -> (Long) kept.value(event, KEPT.attribute("also")) - micros))
                .containsExactly(0L, 0L, 5L, 6L, 7L, 0L);
    }

    @Test
    void aBadAttributeIsRefusedByName() {
        Attribute note = KEPT.attribute("note");
        Attribute paid = KEPT.attribute("paid");
        refused(() -> kept.setText(KEPT.attribute("line"), "7.5"), "attribute 'line' is an integer");
        refused(() -> kept.setText(note, new byte[] {(byte) 0xe9}, 0, 1), "attribute 'note': the text is not valid");
        refused(() -> kept.setText(note, "a\ud83d"), "attribute 'note': the text has half");
        refused(() -> kept.setText(note, "x".repeat(8193)), "attribute 'note': a value of 8193 bytes");
        refused(() -> kept.setTimestamp(paid, Long.MAX_VALUE), "field 'paid'");
        refused(() -> kept.setLocalTimestamp(paid, Long.MIN_VALUE), "outside the years");
        refused(() -> kept.setInstant(KEPT.dimensions().get(0), Long.MIN_VALUE), "outside the years");
        for (ThrowingCallable misuse : List.<ThrowingCallable>of(
                () -> kept.setInteger(paid, 1),
                () -> kept.setText(paid, "2024-03-01"),
                () -> kept.setTimestamp(note, 1))) {
            assertThatThrownBy(misuse)
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageContaining("timestamp");
        }
    }

    private void refused(ThrowingCallable step, String reason) {
        batch.setText(CUBE.level("city"), "Kiel").setUnscaled(CUBE.measure("rounded"), 1);
        assertThatThrownBy(step).isInstanceOf(BadEventException.class).hasMessageContaining(reason);
        batch.discard();
    }
}
