package io.cubeforest.sql;

import io.cubeforest.sql.tree.Expr;
import java.util.ArrayList;
import java.util.List;

/** Reads a GROUP BY clause, and expands it into its grouping sets. */
record GroupingParser(TokenCursor cursor, ExpressionParser expressions, QueryParser queries) {
    private static final int SETS_MAX = 256;
    private static final int TERMS_MAX = 1_000_000;
    private static final List<Expr> NOTHING = List.of();

    /** Reads from the word BY. */
    List<List<Expr>> groupingSets() {
        cursor.expect("BY");
        List<List<Expr>> sets = element();
        while (cursor.accept(",")) {
            sets = product(sets, element());
        }
        if (cursor.sees("WITH", "ROLLUP")) {
            throw cursor.unsupported("WITH ROLLUP is not supported; write GROUP BY ROLLUP (a, b)");
        }
        return sets.stream().map(List::copyOf).toList();
    }

    private List<List<Expr>> element() {
        List<List<Expr>> sets = new ArrayList<>();
        if (cursor.accept("GROUPING", "SETS", "(")) {
            do {
                sets.addAll(element());
                requireFew(sets.size());
            } while (cursor.accept(","));
            cursor.expect(")");
        } else if (cursor.sees("ROLLUP", "(") || cursor.sees("CUBE", "(")) {
            boolean rollup = cursor.take().is("ROLLUP");
            sets.add(new ArrayList<>());
            for (List<Expr> unit : cursor.listInParentheses(this::unit)) {
                if (rollup) {
                    sets.add(0, union(sets.get(0), unit));
                    requireFew(sets.size());
                } else {
                    sets = product(sets, List.of(unit, NOTHING));
                }
            }
        } else {
            sets.add(unit());
        }
        return sets;
    }

    /** Reads one expression, or any number in parentheses. */
    private List<Expr> unit() {
        List<Expr> unit = new ArrayList<>();
        if (!seesList()) {
            unit.add(expressions.expression());
        } else if (!cursor.accept("(", ")")) {
            cursor.listInParentheses(this::unit).forEach(unit::addAll);
        }
        return unit;
    }

    /** Tells {@code (a, b)} from the start of {@code (a + b) * c}. */
    private boolean seesList() {
        if (!cursor.sees("(") || queries.seesSubquery()) {
            return false;
        }
        Token after = cursor.peek(cursor.pastParentheses(0));
        return switch (after.key()) {
            case ",", ")", "HAVING", "WINDOW", "ORDER", "LIMIT", "OFFSET", "FETCH", "UNION", "INTERSECT", "EXCEPT" ->
                true;
            default -> after.kind() == Token.Kind.END;
        };
    }

    private List<List<Expr>> product(List<List<Expr>> left, List<List<Expr>> right) {
        requireFew(left.size() * right.size());
        List<List<Expr>> sets = new ArrayList<>();
        long terms = 0;
        for (List<Expr> first : left) {
            for (int i = 0; i < right.size(); i++) {
                // The last use of a set adds to it in place, so that a long plain list is not copied for each item.
                List<Expr> set = i == right.size() - 1 ? first : new ArrayList<>(first);
                set.addAll(right.get(i));
                terms += set.size();
                sets.add(set);
            }
        }
        if (terms > TERMS_MAX) {
            throw SqlState.STATEMENT_TOO_COMPLEX.error(
                    cursor.position(), "grouping sets are limited to a million terms");
        }
        return sets;
    }

    private static List<Expr> union(List<Expr> first, List<Expr> second) {
        List<Expr> both = new ArrayList<>(first);
        both.addAll(second);
        return both;
    }

    private void requireFew(int sets) {
        if (sets > SETS_MAX) {
            throw SqlState.STATEMENT_TOO_COMPLEX.error(
                    cursor.position(), "a query is limited to " + SETS_MAX + " grouping sets");
        }
    }
}
