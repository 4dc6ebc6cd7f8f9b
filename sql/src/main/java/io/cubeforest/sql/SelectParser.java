package io.cubeforest.sql;

import io.cubeforest.sql.tree.Expr;
import io.cubeforest.sql.tree.Name;
import io.cubeforest.sql.tree.QueryBody;
import io.cubeforest.sql.tree.QueryBody.Item;
import io.cubeforest.sql.tree.Table;
import io.cubeforest.sql.tree.Table.JoinType;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads one SELECT, from its columns and tables to its windows. */
record SelectParser(TokenCursor cursor, ExpressionParser expressions, QueryParser queries) {
    private static final Set<String> JOINS = Keywords.of("JOIN CROSS NATURAL INNER LEFT RIGHT FULL");

    QueryBody.Select select() {
        int at = cursor.position();
        cursor.expect("SELECT");
        cursor.accept("ALL");
        boolean distinct = cursor.accept("DISTINCT");
        List<Expr> distinctOn = distinct && cursor.accept("ON") ? cursor.inParentheses(expressions::list) : List.of();
        if (cursor.sees("TOP") && cursor.peek(1).kind() == Token.Kind.NUMBER) {
            throw cursor.unsupported("TOP is not supported; write LIMIT n OFFSET m");
        }
        List<Item> items = cursor.commaSeparated(this::item);
        if (cursor.sees("INTO")) {
            throw SqlState.READ_ONLY_SQL_TRANSACTION.error(
                    cursor.position(), "INTO is not supported; tables cannot be made");
        }
        return new QueryBody.Select(
                distinct && distinctOn.isEmpty(),
                distinctOn,
                items,
                cursor.accept("FROM") ? cursor.commaSeparated(this::commaJoined) : List.of(),
                cursor.accept("WHERE") ? expressions.expression() : null,
                cursor.accept("GROUP") ? new GroupingParser(cursor, expressions, queries).groupingSets() : List.of(),
                cursor.accept("HAVING") ? expressions.expression() : null,
                cursor.accept("WINDOW") ? cursor.commaSeparated(this::window) : List.of(),
                at);
    }

    /** Reads a table's name, and perhaps a list of its columns, as a SELECT of all its rows. */
    QueryBody.Select wholeTable(boolean withColumns) {
        int at = cursor.position();
        Table table = named(cursor.dottedName(), null);
        List<Item> items = withColumns && cursor.sees("(")
                ? cursor.listInParentheses(() -> new Item(new Expr.Column(List.of(), cursor.name(), at), null))
                : List.of(new Item(new Expr.Star(List.of(), at), null));
        return new QueryBody.Select(false, List.of(), items, List.of(table), null, List.of(), null, List.of(), at);
    }

    static Table.Named named(List<Name> names, Table.@Nullable Alias alias) {
        int last = names.size() - 1;
        return new Table.Named(
                names.subList(0, last), names.get(last), alias, names.get(0).at());
    }

    private Item item() {
        int at = cursor.position();
        int star = 0;
        while (cursor.peek(star).isLabel() && cursor.peek(star + 1).is(".")) {
            star += 2;
        }
        if (cursor.peek(star).is("*")) {
            List<Name> qualifiers = star == 0 ? List.of() : cursor.dottedName();
            cursor.accept(".");
            cursor.expect("*");
            return new Item(new Expr.Star(qualifiers, at), null);
        }
        Expr value = expressions.expression();
        return new Item(value, cursor.accept("AS") || cursor.peek().isName() ? cursor.label() : null);
    }

    private QueryBody.NamedWindow window() {
        Name name = cursor.name();
        cursor.expect("AS");
        return new QueryBody.NamedWindow(name, new WindowParser(cursor, expressions, queries).window());
    }

    /** Reads an item between commas, each of which is one more join for the planner. */
    private Table commaJoined() {
        cursor.wrap();
        return joined();
    }

    private Table joined() {
        int outer = cursor.enter();
        Table left = table();
        while (seesJoin()) {
            cursor.wrap();
            left = join(left);
        }
        cursor.leave(outer);
        return left;
    }

    private boolean seesJoin() {
        return JOINS.contains(cursor.peek().key());
    }

    private Table join(Table left) {
        int at = cursor.position();
        if (cursor.accept("CROSS", "JOIN")) {
            return new Table.Join(JoinType.INNER, left, table(), null, List.of(), false, at);
        }
        boolean natural = cursor.accept("NATURAL");
        JoinType type = JoinType.INNER;
        if (cursor.sees("LEFT") || cursor.sees("RIGHT") || cursor.sees("FULL")) {
            type = JoinType.valueOf(cursor.take().key());
            cursor.accept("OUTER");
        } else {
            cursor.accept("INNER");
        }
        cursor.expect("JOIN");
        if (natural) {
            return new Table.Join(type, left, table(), null, List.of(), true, at);
        }
        Table right = joined();
        if (cursor.accept("USING")) {
            return new Table.Join(type, left, right, null, cursor.listInParentheses(cursor::name), false, at);
        }
        cursor.expect("ON");
        return new Table.Join(type, left, right, expressions.expression(), List.of(), false, at);
    }

    private Table table() {
        int at = cursor.position();
        boolean lateral = cursor.accept("LATERAL");
        if (queries.seesSubquery()) {
            return new Table.Derived(queries.subquery(), lateral, alias(), at);
        }
        if (!lateral && cursor.sees("(")) {
            return cursor.inParentheses(this::joined);
        }
        List<Name> names = cursor.dottedName();
        if (lateral || cursor.sees("(")) {
            Expr.Call call = new CallParser(cursor, expressions, queries).call(names);
            return new Table.Function(call, cursor.accept("WITH", "ORDINALITY"), alias(), at);
        }
        Table table = named(names, alias());
        if (cursor.sees("TABLESAMPLE")) {
            throw cursor.unsupported("TABLESAMPLE is not supported; answers are always exact");
        }
        return table;
    }

    private Table.@Nullable Alias alias() {
        if (!cursor.accept("AS") && !cursor.peek().isName()) {
            return null;
        }
        return new Table.Alias(cursor.name(), cursor.sees("(") ? cursor.listInParentheses(cursor::name) : List.of());
    }
}
