package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.BOOL;
import static io.cubeforest.service.types.SqlType.FLOAT4;
import static io.cubeforest.service.types.SqlType.FLOAT8;
import static io.cubeforest.service.types.SqlType.INT4;
import static io.cubeforest.service.types.SqlType.INT8;
import static io.cubeforest.service.types.SqlType.INTERVAL;
import static io.cubeforest.service.types.SqlType.NAME;
import static io.cubeforest.service.types.SqlType.OID;
import static io.cubeforest.service.types.SqlType.TIMESTAMP;
import static io.cubeforest.service.types.SqlType.TIMESTAMPTZ;
import static io.cubeforest.service.types.SqlType.UNKNOWN;

import com.google.common.base.CharMatcher;
import io.cubeforest.service.types.Bounds;
import io.cubeforest.service.types.Coercion;
import io.cubeforest.service.types.DateTimes;
import io.cubeforest.service.types.Interval;
import io.cubeforest.service.types.Numerics;
import io.cubeforest.service.types.Session;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.service.types.SqlType.Category;
import io.cubeforest.service.types.TextInput;
import io.cubeforest.service.types.TextOutput;
import io.cubeforest.sql.SqlState;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The casts between types. */
public final class CastFunctions {
    private static final int MICRO_DIGITS = 6;

    private CastFunctions() {}

    /** Returns the cast, which is named as its type is, or refuses it. The modifiers are those of {@code numeric(10, 2)}. */
    public static Scalar of(SqlType from, SqlType to, List<Integer> modifiers) {
        if (!exists(from, to)) {
            throw SqlState.CANNOT_COERCE.error("cannot cast type " + from.sqlName() + " to " + to.sqlName());
        }
        requireValid(element(to), modifiers);
        boolean stable = from != to
                && Stream.of(element(from), element(to))
                        .anyMatch(type -> type == TIMESTAMPTZ
                                || type.isObjectName()
                                || (type.category() == Category.DATETIME && isText(element(from))));
        return new Scalar(Signature.of(to.typeName(), to, from), true, stable, new Body(from, to, modifiers));
    }

    static boolean exists(SqlType from, SqlType to) {
        if (to.category() == Category.PSEUDO) {
            return false;
        }
        if (from.isArray() && to.isArray()) {
            return exists(from.element(), to.element());
        }
        if (Coercion.isImplicit(from, to) || isText(from) || to.category() == Category.STRING) {
            return true;
        }
        return switch (to) {
            case BOOL -> from == INT4;
            case INT4, INT8 -> isNumber(from) || from == OID || from.isObjectName() || (from == BOOL && to == INT4);
            case INT2, NUMERIC, FLOAT4 -> isNumber(from);
            case DATE, TIMESTAMP -> from == TIMESTAMP || from == TIMESTAMPTZ;
            case TIME -> from == TIMESTAMP || from == TIMESTAMPTZ || from == INTERVAL;
            default -> false;
        };
    }

    /** Returns a value as a cast to text gives it, which for two types is not its text form. */
    static String toText(SqlType from, Object value, Session session) {
        return switch (from) {
            case BOOL -> value.toString();
            case BPCHAR -> unpadded((String) value);
            default -> TextOutput.format(from, value, session);
        };
    }

    static String unpadded(String text) {
        return CharMatcher.is(' ').trimTrailingFrom(text);
    }

    /** A record, so that two casts of the same kind are equal. */
    private record Body(SqlType from, SqlType to, List<Integer> modifiers) implements Scalar.Body {
        @Override
        public Object apply(Arguments call) {
            Object value = convert(from, to, call.value(0), call.session());
            return modifiers.isEmpty() ? value : fit(to, modifiers, value);
        }
    }

    private static Object convert(SqlType from, SqlType to, Object value, Session session) {
        if (from == to) {
            return value;
        }
        if (from.isArray() && to.isArray()) {
            return eachOf(
                    value, one -> Bounds.check(to.element(), convert(from.element(), to.element(), one, session)));
        }
        if (isText(from) || to.category() == Category.STRING) {
            String text =
                    from == BOOL && to == NAME ? TextOutput.format(from, value, session) : toText(from, value, session);
            return TextInput.parse(to, text, session);
        }
        return switch (to) {
            case BOOL -> (Long) value != 0;
            case INT2, INT4, INT8 -> integer(from, to, value);
            case NUMERIC -> value instanceof Long whole ? BigDecimal.valueOf(whole) : numeric(from, (Number) value);
            case FLOAT4, FLOAT8 -> floating(to, (Number) value);
            case DATE -> DateTimes.local(value, session.zone()).toLocalDate();
            case TIME ->
                value instanceof Interval interval
                        ? DateTimes.time(interval.micros())
                        : DateTimes.local(value, session.zone()).toLocalTime();
            case TIMESTAMP -> DateTimes.local(value, session.zone());
            case TIMESTAMPTZ -> DateTimes.instant(DateTimes.local(value, session.zone()), session.zone());
            case INTERVAL -> new Interval(0, 0, DateTimes.micros((LocalTime) value));
            default -> {
                if (from == INT8 && (Long) value < 0) {
                    throw Bounds.outOfRange(OID);
                }
                yield TextInput.objectId((Long) value);
            }
        };
    }

    private static long integer(SqlType from, SqlType to, Object value) {
        if (value instanceof Long whole) {
            return to == INT4 && !from.isInteger() ? whole.intValue() : whole;
        }
        if (value instanceof BigDecimal number) {
            return number.setScale(0, RoundingMode.HALF_UP).longValueExact();
        }
        return value instanceof Boolean truth ? (truth ? 1 : 0) : Numerics.toLong(((Number) value).doubleValue());
    }

    /** Keeps only the digits that the floating-point type is sure to hold. */
    private static BigDecimal numeric(SqlType from, Number value) {
        if (!Double.isFinite(value.doubleValue())) {
            throw Numerics.notFinite();
        }
        MathContext digits = new MathContext(from == FLOAT4 ? 6 : 15, RoundingMode.HALF_EVEN);
        return new BigDecimal(value.doubleValue()).round(digits).stripTrailingZeros();
    }

    private static Object floating(SqlType to, Number value) {
        double result = to == FLOAT4 ? value.floatValue() : value.doubleValue();
        return value instanceof BigDecimal number
                ? Numerics.inRange(to, result, false, number.signum() == 0)
                : Numerics.inRange(to, result, Double.isInfinite(value.doubleValue()), value.doubleValue() == 0);
    }

    private static void requireValid(SqlType type, List<Integer> modifiers) {
        boolean valid = modifiers.isEmpty()
                || switch (type) {
                    case NUMERIC ->
                        modifiers.size() <= 2
                                && modifiers.get(0) >= 1
                                && modifiers.stream().allMatch(digits -> Math.abs(digits) <= Bounds.DIGITS_MAX);
                    case VARCHAR, BPCHAR -> modifiers.size() == 1 && modifiers.get(0) >= 1;
                    case TIME, TIMESTAMP, TIMESTAMPTZ, INTERVAL -> modifiers.size() == 1 && modifiers.get(0) >= 0;
                    default -> false;
                };
        if (!valid) {
            throw SqlState.INVALID_PARAMETER_VALUE.error("invalid type modifier for type " + type.sqlName());
        }
    }

    private static Object fit(SqlType type, List<Integer> modifiers, Object value) {
        int first = modifiers.get(0);
        return switch (type) {
            case NUMERIC -> {
                int scale = modifiers.size() == 2 ? modifiers.get(1) : 0;
                BigDecimal rounded = ((BigDecimal) value).setScale(scale, RoundingMode.HALF_UP);
                if (rounded.precision() > first) {
                    throw SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error("numeric field overflow");
                }
                yield Bounds.check(rounded);
            }
            case VARCHAR -> TextFunctions.slice((String) value, 0, first);
            case BPCHAR -> TextFunctions.pad((String) value, first, " ", false);
            case TIME -> LocalTime.ofNanoOfDay(round(DateTimes.micros((LocalTime) value), first) * 1_000);
            case TIMESTAMP ->
                LocalDateTime.ofInstant(
                        round(((LocalDateTime) value).toInstant(ZoneOffset.UTC), first), ZoneOffset.UTC);
            case TIMESTAMPTZ -> round((Instant) value, first);
            case INTERVAL -> {
                Interval interval = (Interval) value;
                yield new Interval(interval.months(), interval.days(), round(interval.micros(), first));
            }
            default -> eachOf(value, one -> fit(type.element(), modifiers, one));
        };
    }

    /** Halves go away from the year 2000, from which PostgreSQL counts. */
    private static Instant round(Instant instant, int digits) {
        return DateTimes.POSTGRES_EPOCH.plus(
                round(DateTimes.microsBetween(DateTimes.POSTGRES_EPOCH, instant), digits), ChronoUnit.MICROS);
    }

    private static long round(long micros, int digits) {
        return BigDecimal.valueOf(micros)
                .setScale(Math.min(0, digits - MICRO_DIGITS), RoundingMode.HALF_UP)
                .longValueExact();
    }

    private static List<@Nullable Object> eachOf(Object array, UnaryOperator<Object> change) {
        List<@Nullable Object> changed = new ArrayList<>();
        for (Object element : (List<?>) array) {
            changed.add(element == null ? null : change.apply(element));
        }
        return changed;
    }

    private static SqlType element(SqlType type) {
        return type.isArray() ? type.element() : type;
    }

    private static boolean isText(SqlType type) {
        return type == UNKNOWN || type.category() == Category.STRING;
    }

    private static boolean isNumber(SqlType type) {
        return type != UNKNOWN && Coercion.isImplicit(type, FLOAT8);
    }
}
