package io.cubeforest.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Measure;
import io.cubeforest.internal.values.ValueOrder;
import io.cubeforest.query.Condition;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Query;
import io.cubeforest.query.Scan;
import io.cubeforest.query.ScanSource;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.rollup.RollupSource;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Answers a roll-up by looking at every event, as the model that the forest must match. */
final class NaiveRollup {
    private static final int FALSE = 0;
    private static final int UNKNOWN = 1;
    private static final int TRUE = 2;

    private NaiveRollup() {}

    /** Maps each group's values to its count and, for each measure, its count, sum, least and greatest. */
    static Map<List<Object>, List<Object>> expected(Cube cube, List<Map<String, Object>> events, Rollup rollup) {
        Map<List<Object>, List<Object>> result = new HashMap<>();
        events.stream()
                .filter(event -> truth(rollup.filter(), event) == TRUE)
                .collect(Collectors.groupingBy(
                        event -> rollup.groupBy().stream().map(event::get).toList()))
                .forEach((key, group) -> {
                    List<Object> row = new ArrayList<>(List.of((long) group.size()));
                    for (String name : rollup.measures()) {
                        Measure measure = cube.measure(name);
                        List<BigDecimal> values = group.stream()
                                .map(event -> (BigDecimal) event.get(name))
                                .filter(Objects::nonNull)
                                .sorted()
                                .toList();
                        row.add((long) values.size());
                        row.add(values.stream().reduce(BigDecimal::add).orElse(null));
                        row.add(measure.keepsMin() && !values.isEmpty() ? values.get(0) : null);
                        row.add(measure.keepsMax() && !values.isEmpty() ? values.get(values.size() - 1) : null);
                    }
                    result.put(key, row);
                });
        return result;
    }

    static Map<List<Object>, List<Object>> actual(RollupSource source, Rollup rollup, Budget budget) {
        Map<List<Object>, List<Object>> result = new HashMap<>();
        source.rollUp(
                rollup,
                budget,
                groups -> IntStream.range(0, groups.size()).forEach(g -> {
                    List<Object> row = new ArrayList<>(List.of(groups.count(g)));
                    for (int m = 0; m < rollup.measures().size(); m++) {
                        Measure measure =
                                source.cube().measure(rollup.measures().get(m));
                        row.add(groups.count(g, m));
                        row.add(groups.sum(g, m));
                        row.add(measure.keepsMin() ? groups.min(g, m) : null);
                        row.add(measure.keepsMax() ? groups.max(g, m) : null);
                    }
                    List<Object> key = IntStream.range(0, rollup.groupBy().size())
                            .mapToObj(level -> groups.value(g, level))
                            .toList();
                    assertThat(result.put(key, row))
                            .as("a second row for %s", key)
                            .isNull();
                }));
        return result;
    }

    /**
     * Checks a roll-up's counts and sums as a query's first rows.
     *
     * @param rankedBy the measure whose sum orders them, descending; "*" for the count, or "" for the groups' own order
     */
    static void assertFirstRows(
            RollupSource source, List<Map<String, Object>> events, Rollup rollup, String rankedBy, int limit) {
        Query.Builder query = Query.builder()
                .where(rollup.filter())
                .groupBy(rollup.groupBy().toArray(String[]::new))
                .limit(limit);
        rollup.groupBy().forEach(level -> query.select(Expression.level(level)));
        query.select(Expression.count());
        rollup.measures().forEach(measure -> query.select(Expression.sum(measure)));
        int width = rollup.groupBy().size();
        Comparator<List<Object>> order = Comparator.comparingInt(List::size);
        if (!rankedBy.isEmpty()) {
            int column = width + 1 + rollup.measures().indexOf(rankedBy);
            boolean nullsLast = limit % 2 == 0;
            query.orderBy(
                    column == width ? Expression.count() : Expression.sum(rankedBy),
                    Query.Direction.DESCENDING,
                    nullsLast ? Query.Nulls.LAST : Query.Nulls.FIRST);
            order = (a, b) -> ValueOrder.compare(a.get(column), b.get(column), false, nullsLast);
        }
        for (int level = 0; level < width; level++) {
            int column = level;
            order = order.thenComparing((a, b) -> ValueOrder.compare(a.get(column), b.get(column), true, true));
        }
        List<List<Object>> rows = new ArrayList<>();
        expected(source.cube(), events, rollup).forEach((key, totals) -> {
            List<Object> row = new ArrayList<>(key);
            row.add(totals.get(0));
            IntStream.range(0, rollup.measures().size()).forEach(measure -> row.add(totals.get(2 + 4 * measure)));
            rows.add(row);
        });
        if (width > 0 || !rows.isEmpty()) {
            assertThat(query.build().run(source).rows())
                    .as(() -> rollup + " by '" + rankedBy + "' on\n" + CubeFile.format(source.cube()))
                    .isEqualTo(rows.stream().sorted(order).limit(limit).toList());
        }
    }

    /** Checks that a source that keeps its events has exactly these, with every column. */
    static void assertKeeps(ScanSource source, List<Map<String, Object>> events) {
        List<String> columns = source.cube().columns();
        Map<List<Object>, Long> found = new HashMap<>();
        source.scan(
                Scan.ofEvents(
                        Condition.TRUE, columns.stream().map(Expression::column).toList(), List.of(), Long.MAX_VALUE),
                Budget.DEFAULT,
                rows -> IntStream.range(0, rows.size())
                        .forEach(row -> found.merge(
                                IntStream.range(0, columns.size())
                                        .mapToObj(key -> rows.value(row, key))
                                        .toList(),
                                1L,
                                Long::sum)));
        assertThat(found)
                .isEqualTo(events.stream()
                        .collect(Collectors.groupingBy(
                                event -> columns.stream().map(event::get).toList(), Collectors.counting())));
    }

    /** Returns the roll-up by every level, from which all others follow. */
    static Rollup everything(Cube cube) {
        return new Rollup(
                Filter.ALL,
                cube.levels().stream().map(Object::toString).toList(),
                cube.measures().stream().map(Object::toString).toList());
    }

    private static int truth(Filter filter, Map<String, Object> event) {
        if (filter instanceof Filter.And and) {
            return and.operands().stream().mapToInt(f -> truth(f, event)).min().orElse(TRUE);
        } else if (filter instanceof Filter.Or or) {
            return or.operands().stream().mapToInt(f -> truth(f, event)).max().orElse(FALSE);
        } else if (filter instanceof Filter.Not not) {
            return TRUE - truth(not.operand(), event);
        } else if (filter instanceof Filter.In in) {
            return in.literals().stream()
                    .mapToInt(l -> truth(Filter.equal(in.level(), l), event))
                    .max()
                    .orElse(FALSE);
        } else if (filter instanceof Filter.IsNull isNull) {
            return event.get(isNull.level()) == null ? TRUE : FALSE;
        } else if (filter instanceof Filter.Like like) {
            String regex = like.pattern()
                    .codePoints()
                    .mapToObj(c -> c == '%' ? ".*" : c == '_' ? "." : Pattern.quote(Character.toString(c)))
                    .collect(Collectors.joining());
            return event.get(like.level()) instanceof String text ? (text.matches(regex) ? TRUE : FALSE) : UNKNOWN;
        }
        Filter.Compare compare = (Filter.Compare) filter;
        Object value = event.get(compare.level());
        if (value == null || compare.literal() == null) {
            return UNKNOWN;
        }
        int order = value instanceof String text
                ? Arrays.compare(
                        text.codePoints().toArray(),
                        compare.literal().toString().codePoints().toArray())
                : new BigDecimal(value.toString())
                        .compareTo(new BigDecimal(compare.literal().toString()));
        boolean holds = switch (compare.operator()) {
            case EQUAL -> order == 0;
            case NOT_EQUAL -> order != 0;
            case LESS -> order < 0;
            case LESS_OR_EQUAL -> order <= 0;
            case GREATER -> order > 0;
            case GREATER_OR_EQUAL -> order >= 0;
        };
        return holds ? TRUE : FALSE;
    }
}
