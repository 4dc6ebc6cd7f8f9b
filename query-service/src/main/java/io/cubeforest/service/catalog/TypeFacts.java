package io.cubeforest.service.catalog;

import io.cubeforest.service.types.SqlType;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** What the catalog tells of a type beyond its name. */
final class TypeFacts {
    /** The endings of the functions that read and write a type. Drivers tell an array by these functions' names. */
    static final List<String> IO = List.of("in", "out", "recv", "send");

    /** Those functions, which are all of {@code pg_proc}. */
    static final List<String> FUNCTIONS = Arrays.stream(SqlType.values())
            .flatMap(type -> IO.stream().map(ending -> function(type, ending)))
            .distinct()
            .toList();

    private static final long FIRST_FUNCTION_OID = 8_000;

    private TypeFacts() {}

    static long functionOid(String name) {
        return FIRST_FUNCTION_OID + FUNCTIONS.indexOf(name);
    }

    static String function(SqlType type, String ending) {
        if (type.isArray()) {
            return "array_" + ending;
        }
        boolean separated =
                Set.of(SqlType.NUMERIC, SqlType.JSON, SqlType.INTERVAL).contains(type)
                        || type.category() == SqlType.Category.DATETIME
                        || type.category() == SqlType.Category.PSEUDO;
        return type.typeName() + (separated ? "_" : "") + ending;
    }

    static int arrayOid(SqlType type) {
        return Stream.of(SqlType.values())
                .filter(array -> array.isArray() && array.element() == type)
                .mapToInt(SqlType::oid)
                .findFirst()
                .orElse(0);
    }

    static int collation(SqlType type) {
        SqlType element = type.isArray() ? type.element() : type;
        return element == SqlType.NAME ? 950 : element.category() == SqlType.Category.STRING ? 100 : 0;
    }

    static boolean isByValue(SqlType type) {
        return type.length() > 0 && type.length() <= Long.BYTES;
    }

    static String storage(SqlType type) {
        return type == SqlType.NUMERIC ? "m" : type.length() == -1 ? "x" : "p";
    }

    static String alignment(SqlType type) {
        return switch (type.length()) {
            case -1, 4 -> "i";
            case 2 -> "s";
            case 8, 16 -> "d";
            default -> "c";
        };
    }

    static int numericModifier(int precision, int scale) {
        return (precision << 16 | scale) + Integer.BYTES;
    }

    static int precision(int modifier) {
        return (modifier - Integer.BYTES) >> 16;
    }

    static int scale(int modifier) {
        return (modifier - Integer.BYTES) & 0xffff;
    }

    /** Returns what {@code format_type} does. */
    static String spell(SqlType type, int modifier) {
        if (type.isArray()) {
            return spell(type.element(), modifier) + "[]";
        }
        if (modifier < 0) {
            return type.sqlName();
        }
        return switch (type) {
            case NUMERIC -> "numeric(" + precision(modifier) + "," + scale(modifier) + ")";
            case VARCHAR, BPCHAR -> type.sqlName() + "(" + (modifier - Integer.BYTES) + ")";
            case TIME, TIMESTAMP, TIMESTAMPTZ -> type.sqlName().replaceFirst(" ", "(" + modifier + ") ");
            default -> type.sqlName();
        };
    }
}
