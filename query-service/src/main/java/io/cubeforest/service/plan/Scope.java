package io.cubeforest.service.plan;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.error.Names;
import io.cubeforest.query.Expression;
import io.cubeforest.sql.SyntaxErrors;
import io.cubeforest.sql.Token;
import io.cubeforest.sql.TokenCursor;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the names in one statement stand for: the table, its levels and measures, and the selected columns. */
final class Scope {
    private record Selected(Expression expression, @Nullable String alias) {}

    private final TokenCursor cursor;
    private final Cube cube;
    private final String table;
    private final List<Selected> selected = new ArrayList<>();
    private final Set<String> grouped = new HashSet<>();
    private boolean seesAliases;

    /** Looks ahead to the FROM clause, since the columns before it may be qualified by its alias. */
    Scope(TokenCursor cursor, Cube cube) {
        this.cursor = cursor;
        this.cube = cube;
        TokenCursor from = cursor.find("FROM");
        if (from.peek().kind() == Token.Kind.END) {
            throw cursor.invalid(from.peek(), "the statement needs FROM " + cube.name());
        }
        this.table = readFrom(from);
    }

    /** Moves over the FROM clause, and returns the name that it gives the table. */
    String readFrom(TokenCursor from) {
        from.expect("FROM");
        requireTable(from, cube);
        String alias = readAlias(from);
        if (from.peek().is(",")) {
            throw from.unsupported(from.peek(), SyntaxErrors.JOINS);
        }
        return alias == null ? cube.name() : alias;
    }

    static void requireTable(TokenCursor cursor, Cube cube) {
        Token name = cursor.takeName();
        String given = name.qualifier() == null ? name.text() : name.qualifier() + "." + name.text();
        if (!given.equalsIgnoreCase(cube.name())) {
            throw cursor.invalid(name, "no table named '%s'; this store's is '%s'".formatted(given, cube.name()));
        }
    }

    static @Nullable String readAlias(TokenCursor cursor) {
        if (!cursor.accept("AS") && !cursor.peek().isName()) {
            return null;
        }
        Token alias = cursor.takeName();
        if (alias.qualifier() != null) {
            throw cursor.invalid(alias, "an alias with a dot needs double quotes");
        }
        return alias.text();
    }

    void select(Expression expression, @Nullable String alias) {
        selected.add(new Selected(expression, alias));
    }

    /** Lets names stand for selected columns from here on, which is after WHERE. */
    void revealAliases() {
        seesAliases = true;
    }

    /** Returns the level or measure that a name stands for, spelled as the cube does. */
    String field(Token name) {
        Optional<Level> level = cube.findLevel(name.text());
        String qualifier = name.qualifier();
        if (qualifier != null
                && !qualifier.equalsIgnoreCase(table)
                && !(level.isPresent() && cube.dimensionOf(level.get()).name().equalsIgnoreCase(qualifier))) {
            throw cursor.invalid(
                    name,
                    "'%s' is neither the table '%s' nor the dimension of '%s'"
                            .formatted(qualifier, table, name.text()));
        }
        if (level.isPresent()) {
            return level.get().name();
        }
        return findColumn(name.text()).orElseThrow(() -> cursor.invalid(name, unknown(name)));
    }

    private Optional<String> findColumn(String name) {
        return cube.columns().stream().filter(name::equalsIgnoreCase).findFirst();
    }

    /** Returns the columns that {@code *} stands for. */
    List<String> all(Token star) {
        if (!cube.keepsEvents()) {
            throw cursor.unsupported(
                    star,
                    "SELECT * needs single events, which are not stored; DESCRIBE lists what can be selected, or set 'keep_events: true' in the cube file and rebuild");
        }
        return cube.columns();
    }

    private boolean canGroupBy(String name) {
        return cube.keepsEvents()
                ? findColumn(name).isPresent()
                : cube.findLevel(name).isPresent();
    }

    /** Resolves a name outside any aggregate. A grouped level wins over an alias, and an alias over anything else. */
    Expression resolve(Token name) {
        boolean isGrouped =
                seesAliases && findColumn(name.text()).filter(grouped::contains).isPresent();
        Expression aliased = isGrouped ? null : aliased(name);
        return aliased != null ? aliased : Expression.level(field(name));
    }

    /** Returns the selected column that a lone position or alias stands for, or null if the token is neither. */
    @Nullable
    Expression column(Token token) {
        if (!token.isValue()) {
            return aliased(token);
        }
        if (token.kind() == Token.Kind.LITERAL
                && token.value() instanceof Long position
                && position >= 1
                && position <= selected.size()) {
            return selected.get(position.intValue() - 1).expression();
        }
        throw cursor.invalid(
                token,
                "%s is not the position of a column; use a name or a number from 1 to %d"
                        .formatted(token.text(), selected.size()));
    }

    /** Resolves an item of GROUP BY, where a level wins over an alias, and notes it as grouped. */
    String group(Token token) {
        Expression column = token.isName() && canGroupBy(token.text()) ? null : column(token);
        Expression meant = column != null ? column : Expression.level(field(token));
        if (!(meant instanceof Expression.LevelValue value) || !canGroupBy(value.level())) {
            throw cursor.unsupported(
                    token,
                    "GROUP BY takes levels, and " + meant + " is not one"
                            + (meant instanceof Expression.LevelValue
                                    ? "; to group by any column, set 'keep_events: true' in the cube file and rebuild"
                                    : ""));
        }
        grouped.add(value.level());
        return value.level();
    }

    private @Nullable Expression aliased(Token name) {
        Expression found = null;
        if (seesAliases && name.qualifier() == null) {
            for (Selected column : selected) {
                if (name.text().equalsIgnoreCase(column.alias())) {
                    if (found != null && !found.equals(column.expression())) {
                        throw cursor.invalid(name, "'%s' is the alias of two different columns".formatted(name.text()));
                    }
                    found = column.expression();
                }
            }
        }
        return found;
    }

    private String unknown(Token name) {
        List<String> valid = new ArrayList<>(cube.columns());
        for (Selected column : selected) {
            if (name.text().equalsIgnoreCase(column.alias())) {
                return "the alias '%s' cannot be used here, only in GROUP BY, HAVING and ORDER BY and outside aggregates"
                        .formatted(name.text());
            }
            if (seesAliases && column.alias() != null) {
                valid.add(column.alias());
            }
        }
        return "no level or measure named '%s'%s; %s"
                .formatted(
                        name.text(),
                        name.kind() == Token.Kind.QUOTED ? " (text goes in single quotes)" : "",
                        Names.hint(name.text(), valid));
    }
}
