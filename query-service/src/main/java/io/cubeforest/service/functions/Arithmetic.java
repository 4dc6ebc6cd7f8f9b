package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.FLOAT4;
import static io.cubeforest.service.types.SqlType.FLOAT8;
import static io.cubeforest.service.types.SqlType.INT2;
import static io.cubeforest.service.types.SqlType.INT4;
import static io.cubeforest.service.types.SqlType.INT8;
import static io.cubeforest.service.types.SqlType.NUMERIC;

import io.cubeforest.service.types.Numerics;
import io.cubeforest.service.types.SqlType;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.LongBinaryOperator;

/** The operators on numbers. */
final class Arithmetic {
    private Arithmetic() {}

    static void addTo(Routines routines) {
        addIntegers(routines);
        addNumerics(routines);
        addFloats(routines);
        for (SqlType type : List.of(INT2, INT4, INT8, NUMERIC, FLOAT4, FLOAT8)) {
            routines.add("+", type, call -> call.value(0), type);
        }
    }

    private static void addIntegers(Routines routines) {
        for (SqlType left : Routines.INTEGERS) {
            for (SqlType right : Routines.INTEGERS) {
                SqlType wider = left.length() < right.length() ? right : left;
                routines.add("+", wider, onLongs(Math::addExact), left, right);
                routines.add("-", wider, onLongs(Math::subtractExact), left, right);
                routines.add("*", wider, onLongs(Math::multiplyExact), left, right);
                routines.add(
                        "/", wider, onLongs((a, b) -> b == -1 ? Math.negateExact(a) : a / divisor(b)), left, right);
            }
            routines.add("-", left, call -> Math.negateExact(call.integer(0)), left);
            for (String name : List.of("%", "mod")) {
                routines.add(name, left, onLongs((a, b) -> a % divisor(b)), left, left);
            }
            routines.add("&", left, onLongs((a, b) -> a & b), left, left);
            routines.add("|", left, onLongs((a, b) -> a | b), left, left);
            routines.add("#", left, onLongs((a, b) -> a ^ b), left, left);
            routines.add("~", left, call -> ~call.integer(0), left);
        }
        routines.add("<<", INT2, onLongs((a, b) -> (short) (a << (b & 31))), INT2, INT4);
        routines.add(">>", INT2, onLongs((a, b) -> a >> (b & 31)), INT2, INT4);
        routines.add("<<", INT4, onLongs((a, b) -> (int) (a << (b & 31))), INT4, INT4);
        routines.add(">>", INT4, onLongs((a, b) -> a >> (b & 31)), INT4, INT4);
        routines.add("<<", INT8, onLongs((a, b) -> a << b), INT8, INT4);
        routines.add(">>", INT8, onLongs((a, b) -> a >> b), INT8, INT4);
    }

    private static void addNumerics(Routines routines) {
        routines.add("+", NUMERIC, onNumerics(BigDecimal::add), NUMERIC, NUMERIC);
        routines.add("-", NUMERIC, onNumerics(BigDecimal::subtract), NUMERIC, NUMERIC);
        routines.add("*", NUMERIC, onNumerics(BigDecimal::multiply), NUMERIC, NUMERIC);
        routines.add("/", NUMERIC, onNumerics(Numerics::divide), NUMERIC, NUMERIC);
        routines.add("-", NUMERIC, call -> call.numeric(0).negate(), NUMERIC);
        routines.add("div", NUMERIC, onNumerics(Arithmetic::quotient), NUMERIC, NUMERIC);
        for (String name : List.of("%", "mod")) {
            routines.add(
                    name,
                    NUMERIC,
                    onNumerics((a, b) -> a.subtract(quotient(a, b).multiply(b))),
                    NUMERIC,
                    NUMERIC);
        }
    }

    private static void addFloats(Routines routines) {
        for (SqlType left : Routines.FLOATS) {
            for (SqlType right : Routines.FLOATS) {
                SqlType wider = left == right ? left : FLOAT8;
                routines.add("+", wider, call -> sum(wider, call.floating(0), call.floating(1)), left, right);
                routines.add("-", wider, call -> sum(wider, call.floating(0), -call.floating(1)), left, right);
                routines.add("*", wider, call -> product(wider, call.floating(0), call.floating(1)), left, right);
                routines.add("/", wider, call -> quotient(wider, call.floating(0), call.floating(1)), left, right);
            }
            routines.add("-", left, call -> Numerics.boxed(left, -call.floating(0)), left);
        }
    }

    static Object sum(SqlType type, double a, double b) {
        return Numerics.inRange(type, a + b, Double.isInfinite(a) || Double.isInfinite(b), true);
    }

    static Object product(SqlType type, double a, double b) {
        return Numerics.inRange(type, a * b, Double.isInfinite(a) || Double.isInfinite(b), a == 0 || b == 0);
    }

    static Object quotient(SqlType type, double a, double b) {
        if (b == 0 && !Double.isNaN(a)) {
            throw Numerics.divisionByZero();
        }
        return Numerics.inRange(type, a / b, Double.isInfinite(a), a == 0 || Double.isInfinite(b));
    }

    private static BigDecimal quotient(BigDecimal a, BigDecimal b) {
        divisor(b.signum());
        return a.divide(b, 0, RoundingMode.DOWN);
    }

    private static long divisor(long value) {
        if (value == 0) {
            throw Numerics.divisionByZero();
        }
        return value;
    }

    private static Scalar.Body onLongs(LongBinaryOperator operator) {
        return call -> operator.applyAsLong(call.integer(0), call.integer(1));
    }

    private static Scalar.Body onNumerics(BinaryOperator<BigDecimal> operator) {
        return call -> operator.apply(call.numeric(0), call.numeric(1));
    }
}
