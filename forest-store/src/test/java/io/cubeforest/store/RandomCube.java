package io.cubeforest.store;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.BusinessCalendar;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.ForestSpec;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.time.temporal.WeekFields;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;

/** A seeded random cube with unclean hierarchies, and events for it. An event maps names to values. */
final class RandomCube {
    private static final List<String> TIME_SHAPES = List.of(
            "[[year, month, day]]",
            "[[year, quarter, month, day], [year, week, day]]",
            "[[month, week, day, hour]]",
            "[[quarter, week]]",
            "[[month, day], [week, day]]",
            "[[day]]",
            "[[fiscal_year, fiscal_quarter, month, day], [year, month, day]], fiscal_year_start: 2",
            "[[year, week, day], [fiscal_quarter, week, day]], fiscal_year_start: 12, week_start: sunday",
            "[[fiscal_year, week]], fiscal_year_start: 3, fiscal_year_named_by: start, week_start: thursday");
    private static final List<String> PLAIN_SHAPES =
            List.of("[[A]]", "[[A, B]]", "[[A, B, C]]", "[[A, C], [B, c]]", "[[A, B, D], [a, C, d]]");
    private static final List<String> TEXTS = List.of("", "a", "A", "ab", "a%", "é", "\uFFFD", "😀", "7", " x");

    final Random random;
    Cube cube;
    private final int spread;
    private final int days;

    /** Whether measures are only summed, and nearly always small and present, as in most real cubes. */
    private final boolean plain;

    RandomCube(long seed) {
        random = new Random(seed * 0x9e3779b97f4a7c15L);
        spread = pick(List.of(2, 5, 12, 400));
        days = pick(List.of(3, 70, 1200));
        plain = random.nextInt(3) == 0;
        StringBuilder yaml = new StringBuilder("name: sales\ndimensions:\n");
        if (random.nextInt(5) > 0) {
            yaml.append("  - {name: time, type: time, hierarchies: ")
                    .append(pick(TIME_SHAPES))
                    .append("}\n");
        }
        for (int d = 0, count = 1 + random.nextInt(3); d < count; d++) {
            yaml.append("  - {name: d")
                    .append(d)
                    .append(", hierarchies: ")
                    .append(plainShape(d))
                    .append("}\n");
        }
        yaml.append(
                "measures:\n  - {name: m0, scale: 2, aggregates: [%s]}\n".formatted(plain ? "sum" : "sum, min, max"));
        for (int m = 1, count = 1 + random.nextInt(3); m < count; m++) {
            yaml.append("  - {name: m%d, aggregates: [%s]}\n"
                    .formatted(m, plain ? "sum" : pick(List.of("sum", "min", "max"))));
        }
        cube = withRandomForest(CubeFile.parse(yaml.toString(), "random"));
    }

    /** Makes the cube keep its events, under the forest that it has or under one that leaves much to scans. */
    RandomCube keepingEvents(boolean withItsForest) {
        String yaml = "keep_events: true\nattributes: [note, {name: line, type: integer}]\n" + CubeFile.format(cube);
        cube = CubeFile.parse(
                withItsForest
                        ? yaml
                        : yaml.replaceFirst("(?s)forest:.*", "forest: {size_budget: " + pick(List.of(0, 50)) + "}"),
                "random");
        return this;
    }

    /** Makes the store plan a forest that has no subtrees under entries with few events. */
    RandomCube withLeafBound() {
        String bound = "forest: {leaf_events: " + pick(List.of(1, 2, 8, 64)) + "}";
        cube = CubeFile.parse(CubeFile.format(cube).replaceFirst("(?s)forest:.*", bound), "random");
        return this;
    }

    /** Makes the cube take changes: by key if it keeps its events and is told to, and else by subtraction. */
    RandomCube takingChanges(boolean keyed) {
        String yaml = CubeFile.format(cube);
        if (!cube.keepsEvents()) {
            yaml = yaml.replaceAll(", aggregates: \\[[a-z, ]*]", "").replaceFirst("(?s)forest:\n  trees:.*", "");
        }
        cube = CubeFile.parse((keyed ? "source: {key: [id]}\n" : "source: {changes: true}\n") + yaml, "random");
        return this;
    }

    /** In a shape, a capital letter spells a level out and a small one only names it. */
    private String plainShape(int dimension) {
        return pick(PLAIN_SHAPES)
                .chars()
                .mapToObj(c -> {
                    String name = Character.toString(Character.toLowerCase(c)) + dimension;
                    return Character.isUpperCase(c)
                            ? "{name: " + name + ", type: " + pick(List.of("text", "integer")) + "}"
                            : Character.isLowerCase(c) ? name : Character.toString(c);
                })
                .collect(Collectors.joining());
    }

    /** Returns the cube under a random order and pruning, or under hand-written trees that answer everything. */
    Cube withRandomForest(Cube base) {
        List<Dimension> order = new ArrayList<>(base.dimensions());
        Collections.shuffle(order, random);
        ForestSpec forest = ForestSpec.full(order);
        if (random.nextInt(6) == 0) {
            String finest =
                    order.stream().map(d -> d.finest().name()).collect(Collectors.joining(pick(List.of("/", "+"))));
            Level extra = pick(base.levels());
            String trees = extra == order.get(0).finest() ? finest : finest + ", " + extra;
            return CubeFile.parse(
                    CubeFile.format(base).replaceFirst("(?s)forest:.*", "forest: {trees: [" + trees + "]}"), "random");
        }
        if (random.nextBoolean()) {
            List<Node> nodes = Template.of(base.withForest(forest)).nodes();
            List<Level> levels = base.levels().stream()
                    .filter(l -> isCoarse(base, l) && random.nextInt(3) == 0)
                    .toList();
            List<List<Level>> pruned = nodes.stream()
                    .skip(1)
                    .filter(n -> isCoarse(base, n.level()) && random.nextInt(6) == 0)
                    .map(RandomCube::name)
                    .toList();
            forest = forest.pruning(levels, pruned).keeping(List.of(name(pick(nodes.subList(1, nodes.size())))));
        }
        return base.withForest(forest);
    }

    private static boolean isCoarse(Cube cube, Level level) {
        return cube.dimensionOf(level).finest() != level;
    }

    private static List<Level> name(Node node) {
        return node.path().stream()
                .filter(l -> node.path().stream().noneMatch(o -> o != l && o.determines(l)))
                .toList();
    }

    <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    Map<String, Object> event() {
        return event(LocalDateTime.of(2024, 12, 30, 0, 0).plusHours(random.nextInt(days * 24) - days * 12L));
    }

    Map<String, Object> event(LocalDateTime time) {
        Map<String, Object> event = new HashMap<>();
        event.put("time", time);
        for (Level level : cube.levels()) {
            event.put(level.name(), level.unit() == null ? member(level) : label(level, time));
        }
        for (Measure measure : cube.measures()) {
            long value = switch (random.nextInt(plain ? 4000 : spread * 4)) {
                case 0 -> random.nextLong();
                case 1 -> pick(List.of(Long.MAX_VALUE, Long.MIN_VALUE));
                default -> random.nextInt(2000) - 500;
            };
            event.put(
                    measure.name(),
                    random.nextInt(plain ? 2000 : spread * 2) == 0 ? null : BigDecimal.valueOf(value, measure.scale()));
        }
        if (cube.keepsEvents()) {
            event.put("note", random.nextInt(4) == 0 ? null : pick(TEXTS).repeat(random.nextInt(spread)));
            event.put("line", random.nextInt(4) == 0 ? null : (Object) (random.nextLong() >> random.nextInt(64)));
        }
        return event;
    }

    private Object member(Level level) {
        int n = random.nextInt(spread + 1);
        if (n == spread) {
            return null;
        }
        return level.type() == Level.Type.INTEGER ? (Object) (n * 3L - 4) : n < TEXTS.size() ? TEXTS.get(n) : "m" + n;
    }

    static Object label(Level level, LocalDateTime time) {
        BusinessCalendar calendar = level.calendar();
        YearMonth month = YearMonth.from(time);
        if (level.isFiscal()) {
            YearMonth first = month.with(calendar.fiscalYearStart());
            first = first.isAfter(month) ? first.minusYears(1) : first;
            month = YearMonth.of(
                            first.plusMonths(calendar.isNamedByStart() ? 0 : 11).getYear(), 1)
                    .plusMonths(first.until(month, ChronoUnit.MONTHS));
        }
        WeekFields weeks = WeekFields.of(calendar.weekStart(), 4);
        return switch (level.unit()) {
            case YEAR -> (Object) (long) month.getYear();
            case QUARTER -> month.format(DateTimeFormatter.ofPattern("yyyy-'Q'Q"));
            case MONTH -> month.toString();
            case WEEK -> "%04d-W%02d".formatted(time.get(weeks.weekBasedYear()), time.get(weeks.weekOfWeekBasedYear()));
            case DAY -> time.toString().substring(0, 10);
            case HOUR -> time.toString().substring(0, 13);
        };
    }

    static Batch batch(Cube cube, List<Map<String, Object>> events) {
        Batch batch = new Batch(cube, Math.max(1, events.size()));
        for (Map<String, Object> event : events) {
            for (Level level : cube.levels()) {
                if (level.unit() != null) {
                    batch.setWallClock(
                            cube.dimensionOf(level), ((LocalDateTime) event.get("time")).toEpochSecond(ZoneOffset.UTC));
                } else if (event.get(level.name()) != null) {
                    batch.setText(level, event.get(level.name()).toString());
                }
            }
            for (Measure measure : cube.measures()) {
                if (event.get(measure.name()) instanceof BigDecimal value) {
                    batch.setDecimal(measure, value);
                }
            }
            for (Attribute attribute : cube.attributes()) {
                if (event.get(attribute.name()) instanceof Long micros
                        && attribute.type() == Attribute.Type.TIMESTAMP) {
                    batch.setTimestamp(attribute, micros);
                } else if (event.get(attribute.name()) != null) {
                    batch.setText(attribute, event.get(attribute.name()).toString());
                }
            }
            batch.add();
        }
        return batch;
    }

    List<Map<String, Object>> events(int count) {
        List<Map<String, Object>> events = new ArrayList<>();
        while (events.size() < count) {
            events.add(event());
        }
        return events;
    }
}
