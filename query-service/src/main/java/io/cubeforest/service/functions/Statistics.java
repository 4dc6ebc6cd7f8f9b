package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.FLOAT8;
import static io.cubeforest.service.types.SqlType.INT2;
import static io.cubeforest.service.types.SqlType.INT4;
import static io.cubeforest.service.types.SqlType.INT8;
import static io.cubeforest.service.types.SqlType.NUMERIC;

import io.cubeforest.service.functions.Aggregate.Accumulator;
import io.cubeforest.service.types.Numerics;
import io.cubeforest.service.types.SqlType;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Averages of floats, variances, correlations and regressions. Those of exact numbers are rounded only at the end. */
final class Statistics {
    private Statistics() {}

    static void addTo(Routines routines) {
        addSpread(routines, "variance", 1, false);
        addSpread(routines, "var_samp", 1, false);
        addSpread(routines, "var_pop", 0, false);
        addSpread(routines, "stddev", 1, true);
        addSpread(routines, "stddev_samp", 1, true);
        addSpread(routines, "stddev_pop", 0, true);
        Routines.FLOATS.forEach(type ->
                routines.addAggregate("avg", FLOAT8, signature -> new Moments(sums -> sums.x / sums.count), type));
        addPaired(routines, "covar_pop", sums -> sums.xy / sums.count);
        addPaired(routines, "covar_samp", sums -> sums.count < 2 ? null : sums.xy / (sums.count - 1));
        addPaired(
                routines, "corr", sums -> sums.xx == 0 || sums.yy == 0 ? null : sums.xy / Math.sqrt(sums.xx * sums.yy));
        addPaired(routines, "regr_slope", sums -> sums.xx == 0 ? null : sums.xy / sums.xx);
        addPaired(
                routines,
                "regr_intercept",
                sums -> sums.xx == 0 ? null : (sums.y - sums.x * sums.xy / sums.xx) / sums.count);
        addPaired(
                routines,
                "regr_r2",
                sums -> sums.xx == 0 ? null : sums.yy == 0 ? 1 : sums.xy * sums.xy / (sums.xx * sums.yy));
    }

    /** A sample loses one degree of freedom, and a population none. */
    private static void addSpread(Routines routines, String name, int lost, boolean root) {
        for (SqlType type : List.of(INT2, INT4, INT8, NUMERIC)) {
            routines.addAggregate(name, NUMERIC, signature -> new ExactSpread(lost, root), type);
        }
        Result spread = sums -> {
            double variance = sums.xx / (sums.count - lost);
            return sums.count <= lost ? null : root ? Math.sqrt(variance) : variance;
        };
        Routines.FLOATS.forEach(type -> routines.addAggregate(name, FLOAT8, signature -> new Moments(spread), type));
    }

    private static void addPaired(Routines routines, String name, Result result) {
        routines.addAggregate(name, FLOAT8, signature -> new Moments(result), FLOAT8, FLOAT8);
    }

    private static final class ExactSpread implements Accumulator {
        private final int lost;
        private final boolean root;
        private long count;
        private BigDecimal sum = BigDecimal.ZERO;
        private BigDecimal squares = BigDecimal.ZERO;

        ExactSpread(int lost, boolean root) {
            this.lost = lost;
            this.root = root;
        }

        @Override
        public void add(@Nullable Object[] values, long times) {
            if (values[0] != null) {
                BigDecimal value = Numerics.exact(values[0]);
                BigDecimal all = value.multiply(BigDecimal.valueOf(times));
                count += times;
                sum = sum.add(all);
                squares = squares.add(all.multiply(value));
            }
        }

        @Override
        public @Nullable Object result() {
            if (count <= lost) {
                return null;
            }
            BigDecimal rows = BigDecimal.valueOf(count);
            BigDecimal deviations = rows.multiply(squares).subtract(sum.multiply(sum));
            if (deviations.signum() == 0) {
                return BigDecimal.ZERO;
            }
            BigDecimal variance = Numerics.divide(deviations, rows.multiply(BigDecimal.valueOf(count - lost)));
            return root ? Numerics.squareRoot(variance, variance.scale()) : variance;
        }
    }

    private interface Result {
        @Nullable
        Double of(Moments sums);
    }

    /** Sums, and sums of products of deviations, kept by Youngs and Cramer's method. The arguments are y and then x. */
    private static final class Moments implements Accumulator {
        private final Result result;
        private double count;
        private double x;
        private double y;
        private double xx;
        private double yy;
        private double xy;

        Moments(Result result) {
            this.result = result;
        }

        @Override
        public void add(@Nullable Object[] values, long times) {
            if (!(values[0] instanceof Number first && values[values.length - 1] instanceof Number last)) {
                return;
            }
            double weight = (double) times;
            double before = count;
            count += weight;
            x = (Double) Arithmetic.sum(FLOAT8, x, last.doubleValue() * weight);
            y = (Double) Arithmetic.sum(FLOAT8, y, first.doubleValue() * weight);
            double dx = last.doubleValue() * count - x;
            double dy = first.doubleValue() * count - y;
            // The first row has no deviation, but an infinite one still makes the sums NaN.
            double scale = before == 0 ? 0 : weight / (count * before);
            // PostgreSQL rounds in another order for one variable than for two.
            xx += values.length == 1 && before > 0 ? dx * dx * weight / (count * before) : dx * dx * scale;
            yy += dy * dy * scale;
            xy += dx * dy * scale;
            if (Double.isInfinite(xx) || Double.isInfinite(yy) || Double.isInfinite(xy)) {
                throw new ArithmeticException("overflow");
            }
        }

        @Override
        public @Nullable Object result() {
            return count == 0 ? null : result.of(this);
        }
    }
}
