package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.TEXT;
import static io.cubeforest.service.types.SqlType.UNKNOWN;

import com.google.common.collect.ImmutableListMultimap;
import com.google.common.collect.Multimaps;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.SqlState;
import java.util.List;
import java.util.stream.Stream;

/**
 * Finds the operator or function that a call means. What it returns has one parameter for each argument and no
 * pseudo-type, and the caller casts the arguments to those types. Immutable.
 */
public final class Functions {
    /** All that need no catalog. */
    public static final Functions STANDARD = standard();

    private static final int ARGUMENTS_MAX = 100;

    private final ImmutableListMultimap<String, Routine> byName;

    private Functions(List<Routine> routines) {
        this.byName = Multimaps.index(routines, routine -> routine.signature().name());
    }

    private static Functions standard() {
        Routines routines = new Routines();
        Comparisons.addTo(routines);
        Arithmetic.addTo(routines);
        NumberFunctions.addTo(routines);
        PowerFunctions.addTo(routines);
        TextFunctions.addTo(routines);
        Concatenation.addTo(routines);
        LikeFunctions.addTo(routines);
        RegexFunctions.addTo(routines);
        TimeArithmetic.addTo(routines);
        TimeFunctions.addTo(routines);
        TimeParts.addTo(routines);
        TimeFormat.addTo(routines);
        TimeParser.addTo(routines);
        NumberFormat.addTo(routines);
        ArrayFunctions.addTo(routines);
        SeriesFunctions.addTo(routines);
        Aggregates.addTo(routines);
        Statistics.addTo(routines);
        Percentiles.addTo(routines);
        return new Functions(routines.list());
    }

    public Functions with(List<Routine> more) {
        return new Functions(Stream.concat(all().stream(), more.stream()).toList());
    }

    public List<Routine> all() {
        return byName.values().asList();
    }

    public boolean isAggregate(String name) {
        return byName.get(name).stream().anyMatch(Aggregate.class::isInstance);
    }

    public boolean isSetFunction(String name) {
        return byName.get(name).stream().anyMatch(SetFunction.class::isInstance);
    }

    /** Takes the type of a prefix operator's operand, or the two of an infix one. */
    public Scalar operator(String symbol, List<SqlType> operands) {
        String left = operands.size() == 1 ? "" : operands.get(0).sqlName() + " ";
        String call = left + symbol + " " + operands.get(operands.size() - 1).sqlName();
        List<Routine> best = Overloads.best(byName.get(symbol), operands, true);
        if (best.size() != 1) {
            throw best.isEmpty()
                    ? SqlState.UNDEFINED_FUNCTION.error("operator does not exist: " + call)
                    : SqlState.AMBIGUOUS_FUNCTION.error("operator is not unique: " + call + "; add a cast");
        }
        return (Scalar) best.get(0);
    }

    /** A type's name with one argument, as in {@code date(sold_at)}, is a cast. */
    public Routine function(String name, List<SqlType> arguments) {
        if (arguments.size() > ARGUMENTS_MAX) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error("a function takes at most " + ARGUMENTS_MAX + " arguments");
        }
        for (SqlType type : SqlType.values()) {
            if (arguments.size() == 1 && type.typeName().equals(name) && CastFunctions.exists(arguments.get(0), type)) {
                return CastFunctions.of(arguments.get(0) == UNKNOWN ? TEXT : arguments.get(0), type, List.of());
            }
        }
        List<Routine> best = Overloads.best(byName.get(name), arguments, false);
        if (best.size() != 1) {
            String call = "function " + new Signature(name, arguments, false, UNKNOWN);
            throw best.isEmpty()
                    ? SqlState.UNDEFINED_FUNCTION.error(call + " does not exist")
                    : SqlState.AMBIGUOUS_FUNCTION.error(call + " is not unique; add a cast");
        }
        return best.get(0);
    }
}
