package io.cubeforest.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Dimension;
import io.cubeforest.error.BadEventException;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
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

    private final Batch batch = new Batch(CUBE, 10);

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

    private void refused(ThrowingCallable step, String reason) {
        batch.setText(CUBE.level("city"), "Kiel").setUnscaled(CUBE.measure("rounded"), 1);
        assertThatThrownBy(step).isInstanceOf(BadEventException.class).hasMessageContaining(reason);
        batch.discard();
    }
}
