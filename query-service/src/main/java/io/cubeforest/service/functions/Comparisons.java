package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.ANYARRAY;
import static io.cubeforest.service.types.SqlType.BOOL;
import static io.cubeforest.service.types.SqlType.BPCHAR;
import static io.cubeforest.service.types.SqlType.CHAR;
import static io.cubeforest.service.types.SqlType.DATE;
import static io.cubeforest.service.types.SqlType.INTERVAL;
import static io.cubeforest.service.types.SqlType.NAME;
import static io.cubeforest.service.types.SqlType.NUMERIC;
import static io.cubeforest.service.types.SqlType.OID;
import static io.cubeforest.service.types.SqlType.TEXT;
import static io.cubeforest.service.types.SqlType.TIME;
import static io.cubeforest.service.types.SqlType.TIMESTAMP;
import static io.cubeforest.service.types.SqlType.TIMESTAMPTZ;

import io.cubeforest.service.types.SqlType;
import io.cubeforest.service.types.Values;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/** The six operators that compare. Dates and timestamps of different types meet through a cast. */
final class Comparisons {
    private static final List<List<SqlType>> FAMILIES = Stream.concat(
                    Stream.of(Routines.INTEGERS, Routines.FLOATS, List.of(TEXT, NAME)),
                    Stream.of(BOOL, NUMERIC, CHAR, DATE, TIME, TIMESTAMP, TIMESTAMPTZ, INTERVAL, OID, ANYARRAY)
                            .map(List::of))
            .toList();

    private Comparisons() {}

    static void addTo(Routines routines) {
        add(routines, "=", order -> order == 0);
        add(routines, "<>", order -> order != 0);
        add(routines, "<", order -> order < 0);
        add(routines, "<=", order -> order <= 0);
        add(routines, ">", order -> order > 0);
        add(routines, ">=", order -> order >= 0);
    }

    /** Compares two values of {@code character(n)}, whose last blanks do not count. */
    static int comparePadded(Object left, Object right) {
        return Values.compare(CastFunctions.unpadded((String) left), CastFunctions.unpadded((String) right));
    }

    private static void add(Routines routines, String symbol, IntPredicate holds) {
        Scalar.Body body = call -> holds.test(Values.compare(call.value(0), call.value(1)));
        for (List<SqlType> family : FAMILIES) {
            for (SqlType left : family) {
                for (SqlType right : family) {
                    routines.add(new Scalar(Signature.of(symbol, BOOL, left, right), true, false, body));
                }
            }
        }
        routines.add(symbol, BOOL, call -> holds.test(comparePadded(call.value(0), call.value(1))), BPCHAR, BPCHAR);
    }
}
