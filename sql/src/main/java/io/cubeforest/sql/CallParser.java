package io.cubeforest.sql;

import io.cubeforest.sql.Token.Kind;
import io.cubeforest.sql.tree.Expr;
import io.cubeforest.sql.tree.Name;
import io.cubeforest.sql.tree.SortKey;
import io.cubeforest.sql.tree.Window;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Reads a function's arguments and the clauses that may follow them. */
record CallParser(TokenCursor cursor, ExpressionParser expressions, QueryParser queries) {
    private static final List<String> INTERVAL_PARTS =
            List.of("YEARS", "MONTHS", "WEEKS", "DAYS", "HOURS", "MINS", "SECS");

    /** Reads from the parenthesis after the name. */
    Expr.Call call(List<Name> names) {
        int at = names.get(0).at();
        int first = names.size() > 1 && names.get(0).folded().equals("pg_catalog") ? 1 : 0;
        StringJoiner name = new StringJoiner(".");
        names.subList(first, names.size()).forEach(part -> name.add(part.folded()));
        cursor.expect("(");
        Expr.Call special = names.size() == 1 && !names.get(0).quoted() ? special(name.toString(), at) : null;
        if (special == null) {
            return ordinary(name.toString(), at);
        }
        cursor.expect(")");
        return special;
    }

    private Expr.Call ordinary(String name, int at) {
        boolean star = cursor.accept("*");
        boolean all = !star && cursor.accept("ALL");
        boolean distinct = !star && !all && cursor.accept("DISTINCT");
        List<Expr> arguments = star || (!all && !distinct && cursor.sees(")")) ? List.of() : expressions.list();
        List<SortKey> orderBy = arguments.isEmpty() ? List.of() : queries.orderBy();
        cursor.expect(")");
        boolean withinGroup = orderBy.isEmpty() && cursor.accept("WITHIN", "GROUP", "(");
        if (withinGroup) {
            orderBy = queries.orderBy();
            if (orderBy.isEmpty()) {
                throw cursor.unexpected();
            }
            cursor.expect(")");
        }
        Expr filter = null;
        if (cursor.accept("FILTER", "(", "WHERE")) {
            filter = expressions.expression();
            cursor.expect(")");
        }
        return new Expr.Call(name, arguments, star, distinct, orderBy, withinGroup, filter, over(), at);
    }

    private @Nullable Window over() {
        if (!cursor.sees("OVER") || !(cursor.peek(1).is("(") || cursor.peek(1).isName())) {
            return null;
        }
        cursor.take();
        return cursor.sees("(")
                ? new WindowParser(cursor, expressions, queries).window()
                : new Window(cursor.name(), List.of(), List.of(), null);
    }

    /** Reads the arguments of a function that has keywords between them, or returns null for any other. */
    private Expr.@Nullable Call special(String name, int at) {
        return switch (name) {
            case "extract" -> new Expr.Call(name, extract(), at);
            case "position" -> {
                Expr sought = expressions.value();
                cursor.expect("IN");
                yield new Expr.Call(name, List.of(expressions.value(), sought), at);
            }
            case "substring" -> new Expr.Call(name, substring(at), at);
            case "overlay" -> new Expr.Call(name, separatedBy("PLACING", "FROM", "FOR"), at);
            case "make_interval" -> cursor.peek(1).is("=>") ? new Expr.Call(name, namedParts(at), at) : null;
            case "trim" -> trim(at);
            default -> null;
        };
    }

    /** Puts the named arguments of {@code make_interval} in their places, with zero for the others. */
    private List<Expr> namedParts(int at) {
        Map<String, Expr> given = new HashMap<>();
        do {
            String part = cursor.peek().key();
            if (!INTERVAL_PARTS.contains(part) || given.containsKey(part)) {
                throw cursor.unexpected();
            }
            cursor.take();
            cursor.expect("=>");
            given.put(part, expressions.expression());
        } while (cursor.accept(","));
        Expr zero = new Expr.Literal(0L, -1, at);
        return INTERVAL_PARTS.stream()
                .map(part -> given.getOrDefault(part, zero))
                .toList();
    }

    private List<Expr> extract() {
        int at = cursor.position();
        String field = cursor.peek().kind() == Kind.STRING
                ? cursor.take().text()
                : cursor.name().folded();
        cursor.expect("FROM");
        return List.of(new Expr.Literal(field, -1, at), expressions.expression());
    }

    private List<Expr> substring(int at) {
        List<Expr> arguments = separatedBy("FROM");
        if (arguments.size() > 2 || !cursor.accept("FOR")) {
            return arguments;
        }
        Expr start = arguments.size() == 2 ? arguments.get(1) : new Expr.Literal(1L, -1, at);
        return List.of(arguments.get(0), start, expressions.expression());
    }

    /** Reads arguments between commas, or between the first few of some keywords. */
    private List<Expr> separatedBy(String... keywords) {
        List<Expr> arguments = new ArrayList<>(expressions.list());
        for (int i = 0; i < keywords.length && arguments.size() == i + 1 && cursor.accept(keywords[i]); i++) {
            arguments.add(expressions.expression());
        }
        return List.copyOf(arguments);
    }

    private Expr.Call trim(int at) {
        String name = cursor.accept("LEADING") ? "ltrim" : cursor.accept("TRAILING") ? "rtrim" : "btrim";
        if (name.equals("btrim")) {
            cursor.accept("BOTH");
        }
        if (cursor.accept("FROM")) {
            return new Expr.Call(name, expressions.list(), at);
        }
        List<Expr> arguments = expressions.list();
        boolean charactersFirst = arguments.size() == 1 && cursor.accept("FROM");
        return new Expr.Call(
                name, charactersFirst ? List.of(expressions.expression(), arguments.get(0)) : arguments, at);
    }
}
