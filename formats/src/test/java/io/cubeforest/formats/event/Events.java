package io.cubeforest.formats.event;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.BadEventException;
import io.cubeforest.store.Batch;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Small cubes, and the events of a batch as text. */
public final class Events {
    /** A day from {@code at}, a text level {@code city} and an {@code amount} of scale 2. */
    public static final Cube SALES = cube("", "[city]", "[{name: amount, scale: 2}]");

    private Events() {}

    /** Makes a cube whose time is a day from the field {@code at}. {@code time} is more of that dimension's keys. */
    public static Cube cube(String time, String levels, String measures) {
        return CubeFile.parse("""
                name: sales
                dimensions:
                  - {name: time, type: time, field: at, levels: [day], %s}
                  - {name: place, levels: %s}
                measures: %s
                """.formatted(time, levels, measures), "test");
    }

    /** Returns a cube of hours in Berlin, where an instant and a wall-clock time differ. */
    public static Cube berlinHours(String format) {
        return CubeFile.parse("""
                name: sales
                time_zone: Europe/Berlin
                dimensions:
                  - {name: time, type: time, field: at, levels: [hour], %s}
                """.formatted(format == null ? "" : "format: \"" + format + "\""), "test");
    }

    /** Returns each event's levels, measures and attributes, joined by bars. */
    public static List<String> rows(Batch batch) {
        return IntStream.range(0, batch.size())
                .mapToObj(event -> Stream.of(
                                batch.cube().levels().stream().map(level -> batch.value(event, level)),
                                batch.cube().measures().stream().map(measure -> batch.value(event, measure)),
                                batch.cube().attributes().stream().map(attribute -> shown(batch, event, attribute)))
                        .flatMap(values -> values)
                        .map(String::valueOf)
                        .collect(Collectors.joining("|")))
                .toList();
    }

    private static Object shown(Batch batch, int event, Attribute attribute) {
        Object value = batch.value(event, attribute);
        return attribute.type() == Attribute.Type.TIMESTAMP && value instanceof Long micros
                ? Instant.ofEpochSecond(micros / 1_000_000, micros % 1_000_000 * 1000)
                : value;
    }

    /** Builds one event, and returns its row or "rejected: " and the reason. */
    public static String outcome(Cube cube, Consumer<EventBuilder> values) {
        Batch batch = new Batch(cube, 1);
        EventBuilder event = new EventBuilder(cube);
        event.begin(batch);
        try {
            values.accept(event);
            event.add();
        } catch (BadEventException e) {
            assertThat(batch.size()).isZero();
            return "rejected: " + e.getMessage();
        }
        return rows(batch).get(0);
    }
}
