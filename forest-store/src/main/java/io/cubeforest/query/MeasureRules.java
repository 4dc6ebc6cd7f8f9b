package io.cubeforest.query;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Measure;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.internal.values.HeapSizes;
import io.cubeforest.query.Expression.LevelValue;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.ReadHints;
import io.cubeforest.rollup.Rollup;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Refuses the totals that a cube says mean nothing: a sum of prices, or euros added to yen. */
final class MeasureRules {
    private MeasureRules() {}

    /** A formula such as {@code quantity * price} is the user's own, and may be added up. */
    static void requireAdditive(Cube cube, Expression sum, Expression argument) {
        if (argument instanceof LevelValue value
                && cube.findMeasure(value.level())
                        .filter(measure -> !measure.isAdditive())
                        .isPresent()) {
            throw new QueryException(
                    Kind.INVALID,
                    sum,
                    "the cube says that '%s' must not be added up ('additive: false'); ask for its avg, min or max"
                            .formatted(value.level()));
        }
    }

    /** Adds to a list the measures in an aggregate's argument that have a currency. */
    static void addInCurrency(Cube cube, Expression argument, List<Measure> measures) {
        for (Expression leaf : ColumnNames.leaves(argument)) {
            if (leaf instanceof LevelValue value) {
                cube.findMeasure(value.level())
                        .filter(measure -> measure.currency().isPresent())
                        .ifPresent(measure -> TermResolver.slot(measures, measure));
            }
        }
    }

    /** Fails, before any row has gone out, if some group has a measure's values in several currencies. */
    static void requireOneCurrency(QueryPlan plan, BudgetTracker tracker) {
        for (Measure measure : plan.projection.inCurrency) {
            LevelValue currency =
                    new LevelValue(measure.currency().orElseThrow().name());
            List<List<Expression>> open = plan.projection.sets.stream()
                    .filter(set -> !set.contains(currency))
                    .toList();
            // Most stores hold one currency, which the smallest of roll-ups shows.
            Rollup everything = new Rollup(Filter.ALL, List.of(currency.level()), List.of(measure.name()));
            if (open.isEmpty() || firstMixture(new Read.OfRollup(plan.source, everything), 0, tracker) == null) {
                continue;
            }
            for (List<Expression> set : open) {
                String mixture = firstMixture(plan.currencyRead(set, measure), set.size(), tracker);
                if (mixture != null) {
                    throw CubeforestException.invalid(
                            "this would mix values of '%1$s' in %2$s; add %3$s to GROUP BY, or choose one with WHERE %3$s = ..."
                                    .formatted(measure, mixture, currency));
                }
            }
        }
    }

    /** Names two currencies that meet in a group, whose {@code width} keys come before the currency in the read. */
    private static @Nullable String firstMixture(Read read, int width, BudgetTracker tracker) {
        Map<List<@Nullable Object>, String> currencies = new HashMap<>();
        List<String> mixtures = new ArrayList<>(1);
        long before = tracker.keptBytes();
        tracker.startRollup();
        read.run(ReadHints.SUMS, tracker.budget(), groups -> {
            for (int index = 0; index < groups.size() && mixtures.isEmpty(); index++) {
                tracker.work(width + 1);
                Object currency = groups.value(index, width);
                if (currency != null && groups.count(index, 0) > 0) {
                    List<@Nullable Object> key = GroupCursor.key(groups, index, width);
                    String other = currencies.putIfAbsent(key, currency.toString());
                    if (other == null) {
                        tracker.keep(HeapSizes.row(key));
                    } else if (!other.equalsIgnoreCase(currency.toString())) {
                        mixtures.add("'%s' and '%s'".formatted(other, currency));
                    }
                }
            }
        });
        tracker.keep(before - tracker.keptBytes());
        return mixtures.isEmpty() ? null : mixtures.get(0);
    }
}
