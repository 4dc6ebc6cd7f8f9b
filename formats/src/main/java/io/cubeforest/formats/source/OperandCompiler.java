package io.cubeforest.formats.source;

import io.cubeforest.cube.Field;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.value.Numbers;
import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlState;
import io.cubeforest.sql.tree.Expr;
import io.cubeforest.sql.tree.Name;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Compiles the values in a condition: fields, constants, arithmetic, casts and a few functions. */
final class OperandCompiler {
    private static final List<String> FUNCTIONS = List.of("lower", "upper", "trim", "length", "abs", "coalesce");

    private final Coercions coercions;
    private final List<String> fields = new ArrayList<>();

    OperandCompiler(Coercions coercions) {
        this.coercions = coercions;
    }

    /** Returns the fields that have been named so far, each once. */
    List<String> fields() {
        return List.copyOf(fields);
    }

    Operand compile(Expr expression) {
        if (expression instanceof Expr.Column column) {
            return field(column);
        } else if (expression instanceof Expr.Literal literal) {
            return constant(literal);
        } else if (expression instanceof Expr.Cast cast
                && !cast.type().array()
                && cast.type().modifiers().isEmpty()) {
            return cast(cast);
        } else if (expression instanceof Expr.Operator operator) {
            return operator(operator);
        } else if (expression instanceof Expr.Call call) {
            return call(call);
        }
        throw unsupported(expression, "this cannot be used here; compare fields with each other or with constants");
    }

    private Operand field(Expr.Column column) {
        String name = Stream.concat(column.qualifiers().stream(), Stream.of(column.name()))
                .map(Name::text)
                .collect(Collectors.joining("."));
        if (fields.stream().map(Field::fold).noneMatch(Field.fold(name)::equals)) {
            fields.add(name);
        }
        int position = fields.stream().map(Field::fold).toList().indexOf(Field.fold(name));
        return new Operand(ValueType.ANY, name, values -> values.apply(position));
    }

    private Operand constant(Expr.Literal literal) {
        Object value = literal.value() instanceof Long whole ? BigDecimal.valueOf(whole) : literal.value();
        ValueType type = ValueType.ANY;
        if (value instanceof String text) {
            type = Coercions.spellsTime(text) ? ValueType.TIME_IN_TEXT : ValueType.TEXT;
        } else if (value instanceof BigDecimal number) {
            if (Math.abs((long) number.scale()) > Numbers.DIGITS_MAX) {
                throw unsupported(literal, "the number has more than " + Numbers.DIGITS_MAX + " digits");
            }
            type = ValueType.NUMBER;
        } else if (value != null) {
            type = ValueType.BOOLEAN;
        }
        Operand constant = new Operand(type, "", values -> value);
        if (type == ValueType.TIME_IN_TEXT) {
            check(literal, () -> coercions.instant(constant, value));
        }
        return constant;
    }

    private Operand cast(Expr.Cast cast) {
        Operand from = compile(cast.operand());
        Operand result = switch (cast.type().name()) {
            case "text", "varchar" -> ofText(from, text -> text);
            case "numeric" -> map(ValueType.NUMBER, from, value -> coercions.number(from, value));
            case "bool" -> map(ValueType.BOOLEAN, from, value -> coercions.truth(from, value));
            case "date" -> map(ValueType.TIME, from, value -> coercions.date(from, value));
            case "timestamp", "timestamptz" -> map(ValueType.TIME, from, value -> coercions.instant(from, value));
            default -> throw unsupported(cast, "a cast here is to text, numeric, boolean, date or timestamp");
        };
        if (cast.operand() instanceof Expr.Literal) {
            check(cast, () -> result.of(field -> null));
        }
        return result;
    }

    private Operand operator(Expr.Operator operator) {
        Operand last = compile(operator.operands().get(operator.operands().size() - 1));
        Operand first = operator.operands().size() == 1
                ? new Operand(ValueType.NUMBER, "", values -> BigDecimal.ZERO)
                : compile(operator.operands().get(0));
        return switch (operator.symbol()) {
            case "+" -> arithmetic(first, last, BigDecimal::add);
            case "-" -> arithmetic(first, last, BigDecimal::subtract);
            case "*" -> arithmetic(first, last, BigDecimal::multiply);
            default ->
                throw unsupported(
                        operator, "the operator " + operator.symbol() + " cannot be used here; there are +, - and *");
        };
    }

    private Operand arithmetic(Operand left, Operand right, BinaryOperator<BigDecimal> operation) {
        return new Operand(ValueType.NUMBER, "", values -> {
            BigDecimal a = coercions.number(left, left.of(values));
            BigDecimal b = coercions.number(right, right.of(values));
            return a == null || b == null ? null : operation.apply(a, b);
        });
    }

    private Operand call(Expr.Call call) {
        String name = call.name().equals("btrim") ? "trim" : call.name();
        if (!FUNCTIONS.contains(name) || call.distinct() || call.over() != null || call.filter() != null) {
            throw unsupported(
                    call,
                    "%s() cannot be used here; the functions are %s".formatted(name, String.join(", ", FUNCTIONS)));
        }
        List<Operand> arguments = call.arguments().stream().map(this::compile).toList();
        if (arguments.isEmpty() || (arguments.size() > 1 && !name.equals("coalesce"))) {
            throw unsupported(call, name + "() takes one argument here");
        }
        Operand first = arguments.get(0);
        return switch (name) {
            case "lower" -> ofText(first, text -> text.toLowerCase(Locale.ROOT));
            case "upper" -> ofText(first, text -> text.toUpperCase(Locale.ROOT));
            case "trim" -> ofText(first, String::strip);
            case "length" ->
                map(
                        ValueType.NUMBER,
                        first,
                        value -> BigDecimal.valueOf(
                                Coercions.text(value).codePoints().count()));
            case "abs" ->
                map(
                        ValueType.NUMBER,
                        first,
                        value -> Optional.ofNullable(coercions.number(first, value))
                                .map(BigDecimal::abs)
                                .orElse(null));
            default -> coalesce(arguments);
        };
    }

    private static Operand coalesce(List<Operand> arguments) {
        return new Operand(
                ValueType.ANY,
                arguments.get(0).field(),
                values -> arguments.stream()
                        .map(argument -> argument.of(values))
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElse(null));
    }

    private static Operand ofText(Operand from, UnaryOperator<String> function) {
        return map(ValueType.TEXT, from, value -> function.apply(Coercions.text(value)));
    }

    private static Operand map(ValueType type, Operand from, Function<Object, @Nullable Object> function) {
        return new Operand(type, from.field(), values -> {
            Object value = from.of(values);
            return value == null ? null : function.apply(value);
        });
    }

    /** A constant that cannot be read is a mistake in the cube file, and not one in every record. */
    private static void check(Expr constant, Runnable reading) {
        try {
            reading.run();
        } catch (BadEventException e) {
            throw SqlState.SYNTAX_ERROR.error(constant.at(), String.valueOf(e.getMessage()));
        }
    }

    static SqlException unsupported(Expr expression, String message) {
        return SqlState.FEATURE_NOT_SUPPORTED.error(expression.at(), message);
    }
}
