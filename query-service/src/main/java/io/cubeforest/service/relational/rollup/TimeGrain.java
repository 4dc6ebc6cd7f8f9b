package io.cubeforest.service.relational.rollup;

import static io.cubeforest.service.relational.rollup.Arithmetic.cast;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import com.google.common.math.LongMath;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.TimeUnit;
import io.cubeforest.service.functions.Scalar;
import io.cubeforest.service.functions.Signature;
import io.cubeforest.service.relational.algebra.Formulas;
import io.cubeforest.service.relational.algebra.Literals;
import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.relational.schema.CubeTable;
import io.cubeforest.service.relational.schema.Field;
import io.cubeforest.service.relational.schema.Periods;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.service.types.TimeField;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.jspecify.annotations.Nullable;

/**
 * Moves functions of a day or an instant to the coarsest time level that decides them. In {@code date_trunc('month', day)} any
 * day of the month will do, so its first stands in, and that is known from the level {@code month}.
 */
final class TimeGrain {
    private static final Set<SqlType> TIMES = Set.of(SqlType.DATE, SqlType.TIMESTAMP, SqlType.TIMESTAMPTZ);
    private static final Map<TimeUnit, Scalar> STARTS = Maps.toMap(
            EnumSet.allOf(TimeUnit.class),
            unit -> new Scalar(
                    Signature.of("start_of_" + unit, SqlType.TIMESTAMP, SqlType.ANY),
                    true,
                    false,
                    arguments -> Periods.start(unit, arguments.value(0))));

    /** The formats of {@code to_char} that each unit decides, from coarse to fine. */
    private static final Map<TimeUnit, Pattern> FORMATS = new EnumMap<>(Map.of(
            TimeUnit.YEAR, format("YYYY|YY"),
            TimeUnit.QUARTER, format("YYYY|YY|Q"),
            TimeUnit.MONTH, format("YYYY|YY|Q|MM|MONTH|MON"),
            TimeUnit.WEEK, format("IYYY|IW"),
            TimeUnit.DAY, format("YYYY|YY|Q|MM|MONTH|MON|DD|DAY|DY")));

    private final Cube cube;
    private final Literals literals;
    private final BooleanSupplier inCubesZone;
    private final List<Field> fields;

    /** Makes one for a statement. The plan depends on the session's time zone only if {@code inCubesZone} is asked. */
    TimeGrain(Cube cube, Literals literals, BooleanSupplier inCubesZone) {
        this.cube = cube;
        this.literals = literals;
        this.inCubesZone = inCubesZone;
        this.fields = CubeTable.fields(cube);
    }

    /** A call that needs no more of its operand, a time, than the period of this unit that holds it. */
    record Use(int operand, TimeUnit unit) {}

    /** Returns how an expression uses a time that is a column, or null if it is no such call. */
    static @Nullable Use use(RexNode call, Literals literals) {
        List<RexNode> operands = Terms.operands(call);
        String name = Terms.functionName(call);
        int at = Terms.isPlainCast(call) || name.equals("to_char") ? 0 : 1;
        if (at >= operands.size() || !TIMES.contains(Terms.type(operands.get(at))) || !isOfColumn(operands.get(at))) {
            return null;
        }
        TimeUnit unit = null;
        if (Terms.isPlainCast(call)) {
            unit = Terms.type(call) == SqlType.DATE ? TimeUnit.DAY : null;
        } else if (operands.size() == 2
                && Set.of("date_trunc", "extract", "date_part", "to_char").contains(name)
                && literals.pin(operands.get(1 - at)) instanceof String text) {
            unit = name.equals("to_char")
                    ? ofFormat(text)
                    : TimeField.find(text).map(TimeGrain::ofField).orElse(null);
        }
        return unit == null ? null : new Use(at, unit);
    }

    /** Rewrites an expression over the cube's columns to read coarse levels, but none coarser than a day if so asked. */
    RexNode coarsen(RexNode expression, boolean upToDays) {
        return Terms.replace(expression, part -> {
            Use use = use(part, literals);
            if (use == null) {
                return ofBucket(part);
            }
            List<RexNode> operands = new ArrayList<>(Terms.operands(part));
            RexNode time = operands.get(use.operand());
            TimeUnit unit = upToDays && use.unit() != TimeUnit.HOUR ? TimeUnit.DAY : use.unit();
            Dimension dimension = dimensionOf(withoutCasts(time), unit, Terms.functionName(part));
            Level level = dimension == null ? null : coarsestWithin(dimension, unit);
            if (level == null) {
                return null;
            }
            RexNode start = start(level);
            operands.set(use.operand(), cast(start, Terms.type(time)));
            return Terms.isPlainCast(part)
                    ? cast(start, SqlType.DATE)
                    : Terms.call(requireNonNull(Terms.operation(part)), Terms.type(part), operands);
        });
    }

    /** Returns the local time at which a level's period begins. That of a day is its date. */
    private RexNode start(Level level) {
        RexNode value = Terms.column(level.index(), fields.get(level.index()).type());
        return level.unit() == TimeUnit.DAY
                ? value
                : Terms.call(new Operation.Call(requireNonNull(STARTS.get(level.unit()))), SqlType.TIMESTAMP, value);
    }

    /** Rewrites Grafana's {@code floor(extract(epoch FROM instant) / n)}, if its buckets are whole days or hours of the cube. */
    private @Nullable RexNode ofBucket(RexNode call) {
        RexNode quotient =
                Terms.functionName(call).equals("floor") ? Terms.operands(call).get(0) : call;
        if (quotient.equals(call)
                || !Terms.functionName(quotient).equals("/")
                || !cube.timeZone().getRules().isFixedOffset()) {
            return null;
        }
        RexNode epoch = Terms.operands(quotient).get(0);
        RexNode divisor = Terms.operands(quotient).get(1);
        if (!(Terms.functionName(epoch).equals("extract")
                && Terms.operands(epoch).get(1) instanceof RexInputRef instant
                && Terms.type(instant) == SqlType.TIMESTAMPTZ
                && literals.pin(Terms.operands(epoch).get(0)) instanceof String field
                && field.equalsIgnoreCase("epoch")
                && literals.pin(Formulas.withoutWidening(divisor)) instanceof Long seconds
                && seconds > 0)) {
            return null;
        }
        ZoneOffset offset = cube.timeZone().getRules().getOffset(Instant.EPOCH);
        long common = LongMath.gcd(seconds, Math.abs(offset.getTotalSeconds()));
        TimeUnit unit = common % 86_400 == 0 ? TimeUnit.DAY : TimeUnit.HOUR;
        List<Dimension> dimensions =
                cube.attribute(fields.get(instant.getIndex()).name()).timeDimensions();
        Level level = dimensions.isEmpty() || common % 3600 != 0 ? null : coarsestWithin(dimensions.get(0), unit);
        if (level == null) {
            return null;
        }
        Scalar placed = new Scalar(
                Signature.of("at_offset", SqlType.TIMESTAMPTZ, SqlType.TIMESTAMP),
                true,
                false,
                arguments -> arguments.timestamp(0).toInstant(offset));
        RexNode start =
                Terms.call(new Operation.Call(placed), SqlType.TIMESTAMPTZ, cast(start(level), SqlType.TIMESTAMP));
        return Terms.replace(call, part -> part.equals(instant) ? start : null);
    }

    private static boolean isOfColumn(RexNode time) {
        RexNode bare = withoutCasts(time);
        return bare instanceof RexInputRef
                || (Terms.functionName(bare).equals("timezone")
                        && Terms.operands(bare).size() == 2
                        && !Terms.readsRow(Terms.operands(bare).get(0))
                        && Terms.operands(bare).get(1) instanceof RexInputRef);
    }

    /** Strips the casts that keep a local time. */
    private static RexNode withoutCasts(RexNode time) {
        if (Terms.isPlainCast(time)) {
            RexNode operand = Terms.operands(time).get(0);
            SqlType from = Terms.type(operand);
            if (from == SqlType.DATE || (from == SqlType.TIMESTAMPTZ && Terms.type(time) == SqlType.TIMESTAMP)) {
                return withoutCasts(operand);
            }
        }
        return time;
    }

    /** Returns the dimension whose levels hold a time's local periods, or null. */
    private @Nullable Dimension dimensionOf(RexNode time, TimeUnit unit, String function) {
        boolean zoned = !(time instanceof RexInputRef);
        int column = ((RexInputRef) (zoned ? Terms.operands(time).get(1) : time)).getIndex();
        if (column < cube.levels().size()) {
            return zoned || unit == TimeUnit.HOUR
                    ? null
                    : cube.dimensionOf(cube.levels().get(column));
        }
        List<Dimension> dimensions = cube.attribute(fields.get(column).name()).timeDimensions();
        // An hour that the clocks repeat is one value of a level, but two instants.
        boolean ambiguous = unit == TimeUnit.HOUR
                && function.equals("date_trunc")
                && !zoned
                && !cube.timeZone().getRules().isFixedOffset();
        if (dimensions.isEmpty() || ambiguous) {
            return null;
        }
        boolean local = zoned ? isCubesZone(literals.pin(Terms.operands(time).get(0))) : inCubesZone.getAsBoolean();
        return local ? dimensions.get(0) : null;
    }

    /** Only a region's name is trusted, since PostgreSQL reads offsets and abbreviations in ways of its own. */
    private boolean isCubesZone(@Nullable Object name) {
        return name instanceof String zone
                && (zone.contains("/") || zone.equals("UTC"))
                && ZoneId.getAvailableZoneIds().contains(zone)
                && ZoneId.of(zone).getRules().equals(cube.timeZone().getRules());
    }

    private static @Nullable Level coarsestWithin(Dimension dimension, TimeUnit unit) {
        return dimension.levels().stream()
                .filter(Level::isStandardCalendar)
                .filter(level -> requireNonNull(level.unit()).compareTo(unit) >= 0
                        && (level.unit() != TimeUnit.WEEK || unit == TimeUnit.WEEK))
                .min(Comparator.comparing(level -> requireNonNull(level.unit())))
                .orElse(null);
    }

    private static @Nullable TimeUnit ofField(TimeField field) {
        return switch (field) {
            case MILLENNIUM, CENTURY, DECADE, YEAR -> TimeUnit.YEAR;
            case QUARTER -> TimeUnit.QUARTER;
            case MONTH -> TimeUnit.MONTH;
            case WEEK, ISOYEAR -> TimeUnit.WEEK;
            case DAY, DOW, ISODOW, DOY -> TimeUnit.DAY;
            case HOUR -> TimeUnit.HOUR;
            default -> null;
        };
    }

    private static @Nullable TimeUnit ofFormat(String format) {
        return FORMATS.entrySet().stream()
                .filter(unit -> unit.getValue().matcher(format).matches())
                .map(Map.Entry::getKey)
                .findFirst()
                .orElse(null);
    }

    /** Each pattern must be followed by a separator, so that no two are read as a third. */
    private static Pattern format(String patterns) {
        return Pattern.compile("(?i)(?:(?:FM)?(?:" + patterns + ")(?![a-z])|[-/ .,]|\"[a-z ]{1,16}\"){1,16}");
    }
}
