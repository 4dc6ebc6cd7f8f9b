package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.ANY;
import static io.cubeforest.service.types.SqlType.ANYARRAY;
import static io.cubeforest.service.types.SqlType.ANYELEMENT;
import static io.cubeforest.service.types.SqlType.BOOL;
import static io.cubeforest.service.types.SqlType.BPCHAR;
import static io.cubeforest.service.types.SqlType.DATE;
import static io.cubeforest.service.types.SqlType.FLOAT4;
import static io.cubeforest.service.types.SqlType.FLOAT8;
import static io.cubeforest.service.types.SqlType.INT2;
import static io.cubeforest.service.types.SqlType.INT4;
import static io.cubeforest.service.types.SqlType.INT8;
import static io.cubeforest.service.types.SqlType.INTERVAL;
import static io.cubeforest.service.types.SqlType.NUMERIC;
import static io.cubeforest.service.types.SqlType.OID;
import static io.cubeforest.service.types.SqlType.TEXT;
import static io.cubeforest.service.types.SqlType.TIME;
import static io.cubeforest.service.types.SqlType.TIMESTAMP;
import static io.cubeforest.service.types.SqlType.TIMESTAMPTZ;

import io.cubeforest.service.functions.Aggregate.Accumulator;
import io.cubeforest.service.types.Bounds;
import io.cubeforest.service.types.Interval;
import io.cubeforest.service.types.Numerics;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.service.types.Values;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** Counts, sums, averages, extremes, and the aggregates that collect their values. */
final class Aggregates {
    private Aggregates() {}

    static void addTo(Routines routines) {
        routines.addAggregate("count", INT8, signature -> new Count());
        routines.addAggregate("count", INT8, signature -> new Count(), ANY);
        for (SqlType type : List.of(INT2, INT4, INT8, NUMERIC, FLOAT4, FLOAT8, INTERVAL)) {
            SqlType sum = type == INT2 || type == INT4 ? INT8 : type == INT8 ? NUMERIC : type;
            routines.addAggregate("sum", sum, signature -> new Sum(sum, false), type);
        }
        for (SqlType type : List.of(INT2, INT4, INT8, NUMERIC, INTERVAL)) {
            SqlType average = type.isInteger() ? NUMERIC : type;
            routines.addAggregate("avg", average, signature -> new Sum(average, true), type);
        }
        for (SqlType type : List.of(
                INT2, INT4, INT8, NUMERIC, FLOAT4, FLOAT8, TEXT, OID, DATE, TIME, TIMESTAMP, TIMESTAMPTZ, INTERVAL)) {
            routines.addAggregate("min", type, signature -> Extreme.least(), type);
            routines.addAggregate("max", type, signature -> Extreme.greatest(), type);
        }
        routines.addAggregate(
                "min",
                BPCHAR,
                signature -> new Extreme((next, kept) -> Comparisons.comparePadded(next, kept) < 0),
                BPCHAR);
        routines.addAggregate(
                "max",
                BPCHAR,
                signature -> new Extreme((next, kept) -> Comparisons.comparePadded(next, kept) > 0),
                BPCHAR);
        routines.addAggregate("bool_and", BOOL, signature -> Extreme.least(), BOOL);
        routines.addAggregate("every", BOOL, signature -> Extreme.least(), BOOL);
        routines.addAggregate("bool_or", BOOL, signature -> Extreme.greatest(), BOOL);
        routines.addAggregate("string_agg", TEXT, signature -> new Joined(), TEXT, TEXT);
        routines.addAggregate("array_agg", ANYARRAY, signature -> new Collected(), ANYELEMENT);
    }

    private static final class Count implements Accumulator {
        private long count;

        @Override
        public void add(@Nullable Object[] values, long times) {
            count = Math.addExact(count, values.length == 0 || values[0] != null ? times : 0);
        }

        @Override
        public Object result() {
            return count;
        }
    }

    /** Adds up in the type of its result. */
    private static final class Sum implements Accumulator {
        private final SqlType type;
        private final boolean average;
        private @Nullable Object sum;
        private long count;

        Sum(SqlType type, boolean average) {
            this.type = type;
            this.average = average;
        }

        @Override
        public void add(@Nullable Object[] values, long times) {
            if (values[0] != null) {
                Object part = times(values[0], times);
                sum = sum == null ? part : plus(sum, part);
                count += times;
            }
        }

        @Override
        public @Nullable Object result() {
            if (sum == null || !average) {
                return sum;
            }
            return sum instanceof Interval interval
                    ? TimeArithmetic.divide(interval, (double) count)
                    : Numerics.divide((BigDecimal) sum, BigDecimal.valueOf(count));
        }

        private Object times(Object value, long times) {
            return switch (type) {
                case INT8 -> Math.multiplyExact((long) (Long) value, times);
                case NUMERIC -> Numerics.exact(value).multiply(BigDecimal.valueOf(times));
                case INTERVAL -> ((Interval) value).times(times);
                default -> Arithmetic.product(type, ((Number) value).doubleValue(), (double) times);
            };
        }

        private Object plus(Object left, Object right) {
            return switch (type) {
                case INT8 -> Math.addExact((Long) left, (Long) right);
                case NUMERIC -> ((BigDecimal) left).add((BigDecimal) right);
                case INTERVAL -> ((Interval) left).plus((Interval) right);
                default -> Arithmetic.sum(type, ((Number) left).doubleValue(), ((Number) right).doubleValue());
            };
        }
    }

    private static final class Extreme implements Accumulator {
        private final BiPredicate<Object, Object> replaces;
        private @Nullable Object extreme;

        /** Takes the test whether a first value takes the place of a second. */
        Extreme(BiPredicate<Object, Object> replaces) {
            this.replaces = replaces;
        }

        /** Of equal values, such as 1.0 and 1.00, these keep the last. */
        static Extreme least() {
            return new Extreme((next, kept) -> Values.compare(next, kept) <= 0);
        }

        static Extreme greatest() {
            return new Extreme((next, kept) -> Values.compare(next, kept) >= 0);
        }

        @Override
        public void add(@Nullable Object[] values, long times) {
            if (values[0] != null && (extreme == null || replaces.test(values[0], extreme))) {
                extreme = values[0];
            }
        }

        @Override
        public @Nullable Object result() {
            return extreme;
        }
    }

    private static final class Joined implements Accumulator {
        private @Nullable StringBuilder text;

        @Override
        public void add(@Nullable Object[] values, long times) {
            if (!(values[0] instanceof String value)) {
                return;
            }
            String next = Objects.toString(values[1], "") + value;
            long repeats = text == null ? times - 1 : times;
            text = text == null ? new StringBuilder(value) : text;
            Bounds.requireLength(text.length() + Math.multiplyExact(repeats, next.length()));
            text.append(next.repeat(next.isEmpty() ? 0 : (int) repeats));
        }

        @Override
        public @Nullable Object result() {
            return text == null ? null : text.toString();
        }
    }

    private static final class Collected implements Accumulator {
        private final List<@Nullable Object> elements = new ArrayList<>();

        @Override
        public void add(@Nullable Object[] values, long times) {
            Bounds.requireLength(elements.size() + times);
            elements.addAll(Collections.nCopies((int) times, values[0]));
        }

        @Override
        public @Nullable Object result() {
            return elements.isEmpty() ? null : new ArrayList<>(elements);
        }
    }
}
