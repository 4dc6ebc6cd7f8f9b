package io.cubeforest.service.plan;

import io.cubeforest.query.Query;
import io.cubeforest.sql.Token;
import io.cubeforest.sql.TokenCursor;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** Expands a GROUP BY clause into its grouping sets. To the parser, ROLLUP, CUBE and GROUPING SETS are only calls. */
record GroupingBinder(TokenCursor cursor, Scope scope) {
    private static final List<String> NOTHING = List.of();

    List<List<String>> read() {
        List<List<String>> sets = element();
        while (cursor.accept(",")) {
            sets = product(sets, element());
        }
        return sets;
    }

    private List<List<String>> element() {
        boolean call = cursor.peek(1).is("(");
        List<List<String>> sets = new ArrayList<>();
        if (call && cursor.acceptWord("ROLLUP")) {
            sets.add(NOTHING);
            for (List<String> unit : inParentheses(this::unit)) {
                sets.add(0, union(sets.get(0), unit));
                requireFew(sets.size());
            }
        } else if (call && cursor.acceptWord("CUBE")) {
            sets.add(NOTHING);
            for (List<String> unit : inParentheses(this::unit)) {
                sets = product(sets, List.of(unit, NOTHING));
            }
        } else if (call && cursor.acceptWord(Token.GROUPING_SETS)) {
            inParentheses(this::element).forEach(sets::addAll);
            requireFew(sets.size());
        } else {
            sets.add(unit());
        }
        return sets;
    }

    /** Reads one level, or any number in parentheses. */
    private List<String> unit() {
        Token first = cursor.peek();
        if (first.is("(") && cursor.peek(1).is(")")) {
            cursor.take();
            cursor.take();
            return NOTHING;
        }
        if (first.is("(")) {
            return inParentheses(this::unit).stream().reduce(NOTHING, GroupingBinder::union);
        }
        if (first.kind() == Token.Kind.SYNTAX) {
            throw cursor.unexpected();
        }
        if (List.of("(", "+", "-", "*", "/").stream().anyMatch(cursor.peek(1)::is)) {
            throw cursor.unsupported(first, "GROUP BY takes levels, not expressions");
        }
        return List.of(scope.group(cursor.take()));
    }

    private <T> List<T> inParentheses(Supplier<T> item) {
        List<T> items = new ArrayList<>();
        cursor.expect("(");
        do {
            items.add(item.get());
        } while (cursor.accept(","));
        cursor.expect(")");
        return items;
    }

    private List<List<String>> product(List<List<String>> left, List<List<String>> right) {
        requireFew(left.size() * right.size());
        List<List<String>> sets = new ArrayList<>();
        left.forEach(first -> right.forEach(second -> sets.add(union(first, second))));
        return sets;
    }

    private static List<String> union(List<String> first, List<String> second) {
        Set<String> levels = new LinkedHashSet<>(first);
        levels.addAll(second);
        return List.copyOf(levels);
    }

    private void requireFew(int sets) {
        if (sets > Query.GROUPING_SETS_MAX) {
            throw cursor.overLimit("a query is limited to " + Query.GROUPING_SETS_MAX + " grouping sets");
        }
    }
}
