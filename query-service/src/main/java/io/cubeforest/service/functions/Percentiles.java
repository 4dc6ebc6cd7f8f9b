package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.ANYARRAY;
import static io.cubeforest.service.types.SqlType.ANYELEMENT;
import static io.cubeforest.service.types.SqlType.FLOAT8;
import static io.cubeforest.service.types.SqlType.FLOAT8_ARRAY;
import static io.cubeforest.service.types.SqlType.INTERVAL;
import static java.util.Objects.requireNonNull;

import io.cubeforest.service.functions.Aggregate.Accumulator;
import io.cubeforest.service.types.Interval;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.service.types.Values;
import io.cubeforest.sql.SqlState;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The aggregates that are called WITHIN GROUP. */
final class Percentiles {
    private Percentiles() {}

    static void addTo(Routines routines) {
        add(routines, "mode", ANYELEMENT, (fractions, runs) -> runs.mostFrequent(), ANYELEMENT);
        addPercentile(routines, "percentile_disc", ANYELEMENT, ANYARRAY, Runs::discrete);
        addPercentile(routines, "percentile_cont", FLOAT8, FLOAT8_ARRAY, Runs::continuous);
        addPercentile(routines, "percentile_cont", INTERVAL, SqlType.INTERVAL_ARRAY, Runs::continuous);
    }

    private static void addPercentile(
            Routines routines, String name, SqlType type, SqlType array, BiFunction<Runs, Double, Object> percentile) {
        Result one = (fraction, runs) -> fraction == null ? null : percentile.apply(runs, valid((Double) fraction));
        Result each = (fractions, runs) -> fractions == null
                ? null
                : ((List<?>) fractions)
                        .stream().map(fraction -> one.of(fraction, runs)).toList();
        add(routines, name, type, one, FLOAT8, type);
        add(routines, name, array, each, FLOAT8_ARRAY, type);
    }

    private static void add(Routines routines, String name, SqlType type, Result result, SqlType... parameters) {
        routines.add(new Aggregate(Signature.of(name, type, parameters), true, signature -> new Runs(result)));
    }

    private static double valid(double fraction) {
        if (!(fraction >= 0 && fraction <= 1)) {
            throw SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error("percentile value " + fraction + " is not between 0 and 1");
        }
        return fraction;
    }

    private interface Result {
        @Nullable
        Object of(@Nullable Object fractions, Runs runs);
    }

    /** The sorted values, each once, by the rank of its first row. They are no more than the rows that the caller sorted. */
    private static final class Runs implements Accumulator {
        private final Result result;
        private final TreeMap<Long, Object> byFirstRank = new TreeMap<>();
        private @Nullable Object fractions;
        private @Nullable Object last;
        private long count;

        Runs(Result result) {
            this.result = result;
        }

        @Override
        public void add(@Nullable Object[] values, long times) {
            Object value = values[values.length - 1];
            if (value != null) {
                if (Values.compare(value, last) != 0) {
                    byFirstRank.put(count, value);
                }
                fractions = values[0];
                last = value;
                count += times;
            }
        }

        @Override
        public @Nullable Object result() {
            return count == 0 ? null : result.of(fractions, this);
        }

        Object discrete(double fraction) {
            return at((long) Math.ceil(fraction * (double) count) - 1);
        }

        Object continuous(double fraction) {
            double rank = fraction * (double) (count - 1);
            double between = rank - Math.floor(rank);
            Object low = at((long) rank);
            if (between == 0) {
                return low;
            }
            Object high = at((long) rank + 1);
            if (low instanceof Interval start) {
                return start.plus(
                        TimeArithmetic.scale(((Interval) high).plus(start.negated()), part -> part * between));
            }
            return (Double) low + between * ((Double) high - (Double) low);
        }

        Object mostFrequent() {
            long best = 0;
            for (long rank : byFirstRank.keySet()) {
                best = rowsFrom(rank) > rowsFrom(best) ? rank : best;
            }
            return at(best);
        }

        private long rowsFrom(long firstRank) {
            return Objects.requireNonNullElse(byFirstRank.higherKey(firstRank), count) - firstRank;
        }

        private Object at(long rank) {
            return requireNonNull(byFirstRank.floorEntry(Math.max(0, rank))).getValue();
        }
    }
}
