package io.cubeforest.service;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/** A seeded cube file, and events for it whose levels are drawn on their own, so that no hierarchy is clean. */
public final class RandomSales {
    private static final List<String> ZONES = List.of("UTC", "Europe/Berlin", "America/St_Johns", "Pacific/Auckland");
    private static final List<String> CALENDARS = List.of(
            "[[year, month, day]]",
            "[[year, quarter, month, day], [year, week, day]]",
            "[[year, month, day, hour], [week, day, hour]]",
            "[[month, week, day]]",
            "[[year, week]]",
            "[[quarter, hour]]",
            "[[fiscal_year, fiscal_quarter, month, day], [year, week, day]], fiscal_year_start: 4, week_start: sunday",
            "[[fiscal_quarter, week], [year, week]], fiscal_year_start: 11, fiscal_year_named_by: start, week_start: saturday");
    private static final List<String> OTHERS = List.of(
            "[[country, city]]|[[{name: code, type: integer}]]",
            "[[country, city, {name: code, type: integer}]]",
            "[[brand, sku], [{name: code, type: integer}, sku]]|[[channel]]",
            "[[{name: code, type: integer}, kind, sku], [code, brand, sku]]|[[country, city]]");
    private static final List<String> TEXTS =
            List.of("", "a", "B", "it's", "a_b", "50%", "a\\", "ß;", "\uFB01", "😀", "7", "b", " a", "--");
    private static final List<String> AROUND =
            List.of("2024-12-31T12:00:00Z", "2021-01-02T00:00:00Z", "2024-03-31T01:00:00Z", "2023-11-05T04:00:00Z");

    public final Random random;
    public final String cubeFile;
    public final Cube cube;
    private final int members;
    private final int seconds;
    private final Instant middle;

    public RandomSales(long seed) {
        random = new Random(new Random(seed).nextLong());
        members = pick(List.of(2, 6, 14, 60));
        seconds = pick(List.of(4, 90, 1500)) * 86_400;
        middle = Instant.parse(pick(AROUND));
        StringBuilder yaml = new StringBuilder("name: sales\ntime_zone: " + pick(ZONES) + "\ndimensions:\n");
        yaml.append("  - {name: time, type: time, hierarchies: ")
                .append(pick(CALENDARS))
                .append("}\n");
        String[] others = pick(OTHERS).split("\\|", -1);
        for (int i = 0; i < others.length; i++) {
            yaml.append("  - {name: d%d, hierarchies: %s}\n".formatted(i, others[i]));
        }
        yaml.append("measures:\n  - {name: amount, scale: 2, aggregates: [sum, min, max]}\n");
        yaml.append("  - {name: units, aggregates: [sum, min, max]}\n");
        cubeFile = yaml + "forest: " + forest(CubeFile.parse(yaml.toString(), "random"));
        cube = CubeFile.parse(cubeFile, "random");
    }

    public <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    public <T> List<T> sample(List<T> choices, int most) {
        List<T> shuffled = new ArrayList<>(choices);
        Collections.shuffle(shuffled, random);
        return shuffled.subList(0, Math.min(most, shuffled.size()));
    }

    /** Returns an event as {@link TestStore#add} takes it. */
    public String event() {
        StringJoiner event = new StringJoiner("|")
                .add(middle.plusSeconds(random.nextInt(seconds) - seconds / 2).toString());
        for (Level level : cube.levels()) {
            if (level.unit() == null) {
                int n = random.nextInt(members + 1);
                event.add(
                        n == members
                                ? "~"
                                : level.type() == Level.Type.INTEGER
                                        ? "" + (5 * n - 7)
                                        : n < TEXTS.size() ? TEXTS.get(n) : "m" + n);
            }
        }
        for (Measure measure : cube.measures()) {
            long units = random.nextInt(30) == 0 ? random.nextLong() : random.nextInt(40) - 10;
            event.add(
                    random.nextInt(5) == 0
                            ? "~"
                            : BigDecimal.valueOf(units, measure.scale()).toPlainString());
        }
        return event.toString();
    }

    private String forest(Cube plain) {
        List<Dimension> order = sample(plain.dimensions(), Integer.MAX_VALUE);
        List<Level> coarse = plain.levels().stream()
                .filter(level -> !plain.dimensionOf(level).finest().equals(level))
                .toList();
        List<String> pruned = new ArrayList<>(
                sample(coarse, random.nextInt(3)).stream().map(Level::name).toList());
        Level top = pick(order.get(0).levels());
        Level below = order.get(1).levels().get(0);
        if (coarse.contains(below) && random.nextBoolean()) {
            pruned.add(top + "/" + below);
        }
        // The first tree can answer anything, and the second is a short cut that suits only some queries.
        String complete =
                order.stream().map(d -> d.finest().name()).collect(Collectors.joining(pick(List.of("/", "+"))));
        Level leading = order.get(0).levels().get(0);
        return switch (random.nextInt(5)) {
            case 0 -> "{order: %s}".formatted(order);
            case 1 -> "{trees: [%s, %s]}".formatted(complete, coarse.contains(leading) ? below + "/" + leading : below);
            case 2 ->
                "{order: %s, prune: %s, keep: [%s/%s]}"
                        .formatted(order, pruned, top, order.get(1).finest());
            default -> "{order: %s, prune: %s}".formatted(order, pruned);
        };
    }
}
