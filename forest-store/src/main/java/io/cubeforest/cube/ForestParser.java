package io.cubeforest.cube;

import io.cubeforest.internal.text.YamlValue;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads the {@code forest} section and checks that the forest is well formed (§2.3). */
final class ForestParser {
    private static final int SIZE_BUDGET_MAX = 10_000;

    private final Cube cube;
    private final YamlValue forest;

    ForestParser(Cube cube, YamlValue forest) {
        this.cube = cube;
        this.forest = forest;
    }

    ForestSpec parse() {
        forest.allowOnly(
                "auto",
                "order",
                "prune",
                "keep",
                "trees",
                "max_search_cost",
                "size_budget",
                "leaf_events",
                "chosen_for");
        String chosenFor = forest.find("chosen_for").map(YamlValue::text).orElse(null);
        if (!forest.flag("auto")) {
            return nodes().with(false, chosenFor);
        } else if (!cube.keepsEvents()) {
            throw forest.get("auto")
                    .error("a forest is tuned from the store's events, so 'auto' needs 'keep_events: true'");
        }
        refuseBeside("auto", "order", "prune", "keep", "max_search_cost", "leaf_events");
        if (chosenFor == null) {
            refuseBeside("auto", "trees");
        }
        boolean bare =
                forest.find("trees").isEmpty() && forest.find("size_budget").isEmpty();
        return (bare ? cube.forest().plannedUnder("size_budget", CubeFile.SIZE_BUDGET_DEFAULT) : nodes())
                .with(true, chosenFor);
    }

    private ForestSpec nodes() {
        refuseBeside("leaf_events", "order", "prune", "keep", "trees", "max_search_cost", "size_budget");
        if (forest.find("leaf_events").isPresent()) {
            return cube.forest()
                    .plannedUnder("leaf_events", (int) forest.get("leaf_events").number(1, Integer.MAX_VALUE));
        }
        refuseBeside("size_budget", "order", "prune", "keep", "trees", "max_search_cost");
        if (forest.find("size_budget").isPresent()) {
            if (!cube.keepsEvents()) {
                throw forest.get("size_budget")
                        .error("'size_budget' leaves some roll-ups to a scan, so it needs 'keep_events: true'");
            }
            return cube.forest()
                    .plannedUnder("size_budget", (int) forest.get("size_budget").number(0, SIZE_BUDGET_MAX));
        }
        refuseBeside("trees", "order", "prune", "keep", "max_search_cost");
        refuseBeside("max_search_cost", "prune");
        List<Dimension> order =
                forest.find("order").map(this::order).orElse(cube.forest().order());
        List<Level> prunedLevels = new ArrayList<>();
        List<List<Level>> prunedNodes = new ArrayList<>();
        for (YamlValue item : forest.items("prune")) {
            List<Level> node = node(item, order);
            Level last = node.get(node.size() - 1);
            if (cube.dimensionOf(last).finest() == last) {
                throw item.error(
                        "'%s' is the finest level of '%s' and cannot be pruned, since nothing finer could stand in for it"
                                .formatted(last, cube.dimensionOf(last)));
            }
            if (item.text().contains("/")) {
                prunedNodes.add(node);
            } else {
                prunedLevels.add(last);
            }
        }
        return new ForestSpec(
                order,
                prunedLevels,
                prunedNodes,
                forest.items("keep").stream().map(item -> node(item, order)).toList(),
                forest.find("trees").map(this::trees).orElse(List.of()),
                forest.find("max_search_cost")
                        .map(cost -> new ForestSpec.Bound("max_search_cost", (int) cost.number(1, Integer.MAX_VALUE)))
                        .orElse(null));
    }

    private void refuseBeside(String key, String... others) {
        for (String other : others) {
            if (forest.find(key).isPresent() && forest.find(other).isPresent()) {
                throw forest.get(other).error("'%s' cannot be used with '%s'; keep one".formatted(other, key));
            }
        }
    }

    private List<Dimension> order(YamlValue setting) {
        List<Dimension> order = new ArrayList<>();
        for (YamlValue item : setting.items()) {
            order.add(item.locate(() -> cube.dimensions().stream()
                    .filter(dimension -> dimension.name().equalsIgnoreCase(item.text()))
                    .findFirst()
                    .orElseThrow(() -> Cube.unknown("dimension", item.text(), cube.dimensions()))));
        }
        if (order.size() != cube.dimensions().size() || !order.containsAll(cube.dimensions())) {
            throw setting.error("'order' must name each dimension once, as in "
                    + cube.forest().order());
        }
        return order;
    }

    /** Reads a path such as year/month/country, keeping the finest level of each dimension. */
    private List<Level> node(YamlValue item, List<Dimension> order) {
        List<Level> node = new ArrayList<>();
        for (String name : steps(item)) {
            Level level = item.locate(() -> cube.level(name));
            if (!node.isEmpty()) {
                Level above = node.get(node.size() - 1);
                if (level != above && level.determines(above)) {
                    node.remove(above);
                } else if (order.indexOf(cube.dimensionOf(level)) <= order.indexOf(cube.dimensionOf(above))) {
                    throw item.error(
                            "no node has '%s' below '%s'; a path goes from coarse to fine, through the dimensions in the order %s"
                                    .formatted(level, above, order));
                }
            }
            node.add(level);
        }
        return node;
    }

    private static List<String> steps(YamlValue path) {
        return Arrays.stream(path.text().replaceFirst("^/", "").split("/", -1))
                .map(String::strip)
                .toList();
    }

    private List<List<List<Level>>> trees(YamlValue trees) {
        List<List<List<Level>>> paths = new ArrayList<>();
        Map<Long, List<List<Level>>> nodesByLevels = new HashMap<>();
        for (YamlValue item : trees.someItems()) {
            List<List<Level>> path = new ArrayList<>();
            long determined = 0;
            for (String step : item.isScalar()
                    ? steps(item)
                    : item.someItems().stream().map(YamlValue::text).toList()) {
                List<Level> node = Arrays.stream(step.split("\\+", -1))
                        .map(name -> item.locate(() -> cube.level(name.strip())))
                        .toList();
                for (Level level : node) {
                    if ((determined >>> level.index() & 1) != 0) {
                        throw item.error(
                                "'%s' adds nothing to this path, which already fixes it; remove it, or move it above its finer levels"
                                        .formatted(level));
                    }
                    determined |= level.determinedMask();
                }
                path.add(node);
                List<List<Level>> twin = nodesByLevels.putIfAbsent(determined, List.copyOf(path));
                if (twin != null && !twin.equals(path)) {
                    throw item.error(
                            "%s and %s would hold the same aggregates; keep one and move the other's children to it"
                                    .formatted(CubeFormatter.path(twin), CubeFormatter.path(path)));
                }
            }
            paths.add(List.copyOf(path));
        }
        return paths;
    }

    /** Returns the default order: time on top, where a batch has few values, and the others as listed. */
    static List<Dimension> timeFirst(List<Dimension> dimensions) {
        return dimensions.stream()
                .sorted(Comparator.comparing(dimension -> !dimension.isTime()))
                .toList();
    }
}
