package io.cubeforest.sql;

import io.cubeforest.sql.Token.Kind;
import io.cubeforest.sql.tree.Name;
import io.cubeforest.sql.tree.TypeName;
import java.util.List;
import java.util.stream.Collectors;

/** Reads the name of a type, and turns the standard's spellings into PostgreSQL's own. */
record TypeParser(TokenCursor cursor) {
    private static final int REAL_BITS = 24;

    /** Reads a type in a cast. */
    TypeName type() {
        boolean oneCharacter = cursor.sees("CHAR") || cursor.sees("CHARACTER");
        TypeName type = typeOfLiteral();
        boolean array = cursor.accept("ARRAY");
        while (cursor.accept("[")) {
            if (!cursor.sees("]")) {
                cursor.smallNumber();
            }
            cursor.expect("]");
            array = true;
        }
        oneCharacter &= type.name().equals("bpchar") && type.modifiers().isEmpty();
        return new TypeName(type.name(), oneCharacter ? List.of(1) : type.modifiers(), array, type.at());
    }

    /** Tells whether the name that comes next starts a constant such as {@code DATE '2024-03-01'}. */
    boolean seesTypedLiteral() {
        int next = cursor.sees("DOUBLE", "PRECISION") || cursor.peek(1).is("VARYING") ? 2 : 1;
        if (cursor.peek(next).is("(")) {
            next = cursor.pastParentheses(next);
        }
        boolean zoned = (cursor.sees("TIMESTAMP") || cursor.sees("TIME"))
                && cursor.peek(next + 2).is("ZONE");
        return cursor.peek(zoned ? next + 3 : next).kind() == Kind.STRING;
    }

    TypeName typeOfLiteral() {
        int at = cursor.position();
        String keyword = cursor.peek().key();
        String name = cursor.accept("DOUBLE", "PRECISION") ? "float8" : name(keyword);
        List<Integer> modifiers = cursor.sees("(") ? cursor.listInParentheses(this::modifier) : List.of();
        if (keyword.equals("FLOAT")) {
            boolean real = modifiers.size() == 1 && modifiers.get(0) <= REAL_BITS;
            return new TypeName(real ? "float4" : "float8", List.of(), false, at);
        }
        boolean time = keyword.equals("TIMESTAMP") || keyword.equals("TIME");
        boolean zoned = time && !cursor.accept("WITHOUT", "TIME", "ZONE") && cursor.accept("WITH", "TIME", "ZONE");
        return new TypeName(zoned ? name + "tz" : name, modifiers, false, at);
    }

    private String name(String keyword) {
        List<Name> names = cursor.dottedName();
        if (names.size() == 2 && names.get(0).folded().equals("pg_catalog")) {
            return names.get(1).folded();
        }
        return switch (keyword) {
            case "INT", "INTEGER" -> "int4";
            case "BIGINT" -> "int8";
            case "SMALLINT" -> "int2";
            case "REAL" -> "float4";
            case "DECIMAL", "DEC" -> "numeric";
            case "BOOLEAN" -> "bool";
            case "CHAR", "CHARACTER" -> cursor.accept("VARYING") ? "varchar" : "bpchar";
            default -> names.stream().map(Name::folded).collect(Collectors.joining("."));
        };
    }

    private int modifier() {
        return cursor.accept("-") ? -cursor.smallNumber() : cursor.smallNumber();
    }
}
