package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.ANYARRAY;
import static io.cubeforest.service.types.SqlType.ANYELEMENT;
import static io.cubeforest.service.types.SqlType.TEXT;
import static io.cubeforest.service.types.SqlType.UNKNOWN;
import static java.util.Objects.requireNonNull;

import io.cubeforest.service.types.Coercion;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.service.types.SqlType.Category;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Chooses among the routines of one name, by the steps in the chapter "Type Conversion" of PostgreSQL's manual. */
final class Overloads {
    private Overloads() {}

    /** Returns the routines that fit best, with their types for this call. Several mean that it is ambiguous. */
    static List<Routine> best(List<Routine> routines, List<SqlType> arguments, boolean operator) {
        List<Routine> left = filter(routines, routine -> resolve(routine, arguments) != null);
        List<SqlType> known =
                arguments.stream().filter(type -> type != UNKNOWN).distinct().toList();
        List<SqlType> assumed = known.size() == 1 ? Collections.nCopies(arguments.size(), known.get(0)) : arguments;
        if (operator) {
            left = preferring(left, routine -> routine.signature().parameters().equals(assumed));
        }
        left = withMost(left, arguments, (argument, parameter) -> argument == parameter);
        left = withMost(
                left,
                arguments,
                (argument, parameter) -> argument == parameter
                        || (parameter.isPreferred() && parameter.category() == argument.category()));
        left = byCategoriesOfUnknowns(left, arguments);
        left = preferring(left, routine -> resolve(routine, assumed) != null);
        return left.stream()
                .map(routine -> requireNonNull(resolve(routine, arguments)))
                .toList();
    }

    private static List<Routine> withMost(
            List<Routine> routines, List<SqlType> arguments, BiPredicate<SqlType, SqlType> counts) {
        ToLongFunction<Routine> score = routine -> IntStream.range(0, arguments.size())
                .filter(i -> counts.test(arguments.get(i), parameter(routine, i)))
                .count();
        long most = routines.stream().mapToLong(score).max().orElse(0);
        return filter(routines, routine -> score.applyAsLong(routine) == most);
    }

    /** An untyped argument is text if any routine takes text there, or else of the one category that all take. */
    private static List<Routine> byCategoriesOfUnknowns(List<Routine> routines, List<SqlType> arguments) {
        Predicate<Routine> kept = routine -> true;
        for (int i = 0; i < arguments.size(); i++) {
            if (arguments.get(i) != UNKNOWN) {
                continue;
            }
            int position = i;
            List<SqlType> taken = routines.stream()
                    .map(routine -> parameter(routine, position))
                    .toList();
            List<SqlType> likely = preferring(taken, type -> type.category() == Category.STRING);
            if (likely.stream().map(SqlType::category).distinct().count() > 1) {
                return routines;
            }
            List<SqlType> chosen = preferring(likely, SqlType::isPreferred);
            kept = kept.and(routine -> chosen.contains(parameter(routine, position)));
        }
        return preferring(routines, kept);
    }

    /** Returns the routine with a type for each argument, or null if it cannot take them. */
    private static @Nullable Routine resolve(Routine routine, List<SqlType> arguments) {
        Signature signature = routine.signature();
        int count = signature.parameters().size();
        if (signature.variadic() ? arguments.size() < count : arguments.size() != count) {
            return null;
        }
        List<SqlType> elements = new ArrayList<>();
        for (int i = 0; i < arguments.size(); i++) {
            SqlType argument = arguments.get(i);
            SqlType parameter = parameter(routine, i);
            if (!takes(parameter, argument)) {
                return null;
            }
            if (parameter == ANYELEMENT || (parameter == ANYARRAY && argument != UNKNOWN)) {
                elements.add(parameter == ANYARRAY ? argument.element() : argument);
            }
        }
        SqlType element = Coercion.findCommon(elements).orElse(null);
        if (element == null
                || (element.isArray()
                        && (signature.parameters().contains(ANYARRAY) || signature.result() == ANYARRAY))) {
            return null;
        }
        List<SqlType> parameters = IntStream.range(0, arguments.size())
                .mapToObj(i -> concrete(parameter(routine, i), arguments.get(i), element))
                .toList();
        return routine.with(
                new Signature(signature.name(), parameters, false, concrete(signature.result(), UNKNOWN, element)));
    }

    private static boolean takes(SqlType parameter, SqlType argument) {
        return switch (parameter) {
            case ANY, ANYELEMENT -> true;
            case ANYARRAY -> argument.isArray() || argument == UNKNOWN;
            case ANYNONARRAY -> !argument.isArray();
            default -> Coercion.isImplicit(argument, parameter);
        };
    }

    private static SqlType concrete(SqlType declared, SqlType argument, SqlType element) {
        return switch (declared) {
            case ANY, ANYNONARRAY -> argument == UNKNOWN ? TEXT : argument;
            case ANYELEMENT -> element;
            case ANYARRAY -> element.array();
            default -> declared;
        };
    }

    private static SqlType parameter(Routine routine, int index) {
        List<SqlType> parameters = routine.signature().parameters();
        return parameters.get(Math.min(index, parameters.size() - 1));
    }

    /** Returns those that pass, or all if none does. */
    private static <T> List<T> preferring(List<T> all, Predicate<T> test) {
        List<T> passed = filter(all, test);
        return passed.isEmpty() ? all : passed;
    }

    private static <T> List<T> filter(List<T> all, Predicate<T> test) {
        return all.stream().filter(test).toList();
    }
}
