package io.cubeforest.query;

import io.cubeforest.cube.Measure;
import io.cubeforest.query.Expression.LevelValue;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.ReadHints;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.rollup.RollupSource;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleSupplier;

/** A query checked against a source's cube: the reads to make, and the {@link Projection} of their groups. */
final class QueryPlan {
    final Query query;
    final RollupSource source;
    final Projection projection;

    private final EventFilter filter;

    QueryPlan(Query query, RollupSource source) {
        this.query = query;
        this.source = source;
        this.projection = ProjectionCache.of(query, source);
        this.filter = new EventFilter(query, source);
    }

    /** Returns the reads in the order in which they are made. */
    List<Read> reads() {
        List<Read> reads = new ArrayList<>();
        for (List<Expression> set : projection.sets) {
            projection.splits.forEach(split -> reads.add(finerRead(set, split.value())));
            reads.add(read(set));
        }
        return reads;
    }

    Read read(List<Expression> set) {
        if (!projection.listsEvents) {
            return read(set, projection.terms.totals(), projection.measures, projection.terms.needsScan());
        }
        List<Scan.Order> order = query.mayStream() ? List.of() : projection.eventOrder;
        return Read.OfScan.of(source, Scan.ofEvents(filter.forScan(), projection.keys, order, query.end()));
    }

    /** Returns what the query needs of a set's read, given a lower bound of the first sort key's values that still matter. */
    ReadHints hints(DoubleSupplier floor) {
        return projection.terms.hints(
                projection.rankedTotal.isEmpty() || query.limit == Query.NO_LIMIT
                        ? null
                        : new ReadHints.Ranking(
                                projection.rankedTotal.getAsInt(),
                                query.orders.get(0).nulls() == Query.Nulls.FIRST,
                                query.end(),
                                query.having != null || query.distinct,
                                floor));
    }

    /** Returns the read that splits a set's groups by one more value, which comes last unless the set has it. */
    Read finerRead(List<Expression> set, Expression value) {
        List<Expression> finer = new ArrayList<>(set);
        TermResolver.slot(finer, value);
        return read(finer, List.of(), List.of(), false);
    }

    /** Returns the read that splits a set's groups by a measure's currency, and counts the measure's values. */
    Read currencyRead(List<Expression> set, Measure measure) {
        List<Expression> finer = new ArrayList<>(set);
        finer.add(new LevelValue(measure.currency().orElseThrow().name()));
        Scan.Total values = new Scan.Total(new LevelValue(measure.name()), false);
        return read(finer, List.of(values), List.of(measure.name()), false);
    }

    private Read read(List<Expression> set, List<Scan.Total> totals, List<String> measures, boolean needsScan) {
        Filter onLevels = filter.onLevels();
        String[] levels = new String[set.size()];
        boolean onlyLevels = true;
        for (int i = 0; i < levels.length; i++) {
            levels[i] = set.get(i).toString();
            onlyLevels &= ColumnNames.isLevel(source.cube(), set.get(i));
        }
        return onLevels == null || needsScan || !onlyLevels
                ? Read.OfScan.of(source, Scan.ofGroups(filter.forScan(), set, totals))
                : new Read.OfRollup(source, new Rollup(onLevels, List.of(levels), measures));
    }
}
