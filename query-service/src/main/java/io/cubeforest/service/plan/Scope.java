package io.cubeforest.service.plan;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.error.Names;
import io.cubeforest.query.Expression;
import io.cubeforest.sql.tree.Expr;
import io.cubeforest.sql.tree.Name;
import io.cubeforest.sql.tree.Table;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What the names in one statement stand for: the table, its levels and measures, and the selected columns. */
final class Scope {
    private static final String SCHEMA = "public";
    private static final Set<String> CLOCK =
            Set.of("current_date", "current_time", "current_timestamp", "localtime", "localtimestamp");

    private record Selected(Expression expression, @Nullable String alias) {}

    private final Cube cube;
    private final String table;
    private final List<Selected> selected = new ArrayList<>();
    private final Set<String> grouped = new HashSet<>();
    private boolean seesAliases;

    Scope(Cube cube, Table.Named from) {
        requireTable(from, cube);
        Table.Alias alias = from.alias();
        if (alias != null && !alias.columns().isEmpty()) {
            throw new NeedsPlanner();
        }
        this.cube = cube;
        this.table = alias == null ? cube.name() : alias.name().text();
    }

    static void requireTable(Table.Named table, Cube cube) {
        String given = (table.qualifiers().isEmpty() ? "" : dotted(table.qualifiers()) + ".")
                + table.name().text();
        if (!given.equalsIgnoreCase(cube.name()) && !given.equalsIgnoreCase(SCHEMA + "." + cube.name())) {
            throw Refusals.invalid(
                    table.at(), "no table named '%s'; this store's is '%s'".formatted(given, cube.name()));
        }
    }

    void select(Expression expression, @Nullable String alias) {
        selected.add(new Selected(expression, alias));
    }

    /** Lets names stand for selected columns from here on, which is after WHERE. */
    void revealAliases() {
        seesAliases = true;
    }

    /** Returns a node as a name if it is one. A column or an alias called {@code current_date} hides the function. */
    Expr.@Nullable Column asColumn(Expr node) {
        if (node instanceof Expr.Call call && call.arguments().isEmpty() && CLOCK.contains(call.name())) {
            Expr.Column column = new Expr.Column(List.of(), new Name(call.name(), false, call.at()), call.at());
            return findColumn(call.name()).isPresent() || aliased(column) != null ? column : null;
        }
        return node instanceof Expr.Column column ? column : null;
    }

    /** Returns the level or measure that a name stands for, spelled as the cube does. */
    String field(Expr.Column column) {
        String name = column.name().text();
        Optional<Level> level = cube.findLevel(name);
        String qualifier = dotted(column.qualifiers());
        if (!isTable(column.qualifiers())
                && !(level.isPresent() && cube.dimensionOf(level.get()).name().equalsIgnoreCase(qualifier))) {
            throw Refusals.invalid(
                    column.at(),
                    "'%s' is neither the table '%s' nor the dimension of '%s'".formatted(qualifier, table, name));
        }
        if (level.isPresent()) {
            return level.get().name();
        }
        return findColumn(name).orElseThrow(() -> Refusals.invalid(column.at(), unknown(column.name())));
    }

    /** Returns the columns that {@code *} stands for. */
    List<String> all(Expr.Star star) {
        if (!isTable(star.qualifiers())) {
            throw Refusals.invalid(star.at(), "'%s' is not the table '%s'".formatted(dotted(star.qualifiers()), table));
        }
        if (!cube.keepsEvents()) {
            throw new NeedsPlanner();
        }
        return cube.columns();
    }

    /** Resolves a name outside any aggregate. A grouped level wins over an alias, and an alias over anything else. */
    Expression resolve(Expr.Column column) {
        boolean isGrouped = seesAliases
                && findColumn(column.name().text()).filter(grouped::contains).isPresent();
        Expression aliased = isGrouped ? null : aliased(column);
        return aliased != null ? aliased : Expression.level(field(column));
    }

    /** Returns the selected column that a lone position or alias stands for, or null if the node is neither. */
    @Nullable
    Expression selected(Expr node) {
        if (!(node instanceof Expr.Literal || node instanceof Expr.Parameter)) {
            Expr.Column column = asColumn(node);
            return column == null ? null : aliased(column);
        }
        Object value = node instanceof Expr.Literal literal ? literal.value() : "a parameter";
        if (value instanceof Long position && position >= 1 && position <= selected.size()) {
            return selected.get(position.intValue() - 1).expression();
        }
        throw Refusals.invalid(
                node.at(),
                "%s is not the position of a column; use a name or a number from 1 to %d"
                        .formatted(value, selected.size()));
    }

    /** Resolves an item of GROUP BY, where a level wins over an alias, and notes it as grouped. */
    String group(Expr node) {
        Expr.Column column = asColumn(node);
        Expression meant = column != null && canGroupBy(column.name().text()) ? null : selected(node);
        if (meant == null) {
            if (column == null) {
                throw new NeedsPlanner();
            }
            meant = Expression.level(field(column));
        }
        if (!(meant instanceof Expression.LevelValue value) || !canGroupBy(value.level())) {
            throw new NeedsPlanner();
        }
        grouped.add(value.level());
        return value.level();
    }

    private boolean isTable(List<Name> qualifiers) {
        String given = dotted(qualifiers);
        return qualifiers.isEmpty()
                || given.equalsIgnoreCase(table)
                || (qualifiers.size() == 2 && given.equalsIgnoreCase(SCHEMA + "." + table));
    }

    private Optional<String> findColumn(String name) {
        return cube.findLevel(name)
                .map(Level::name)
                .or(() -> cube.findMeasure(name).map(Measure::name))
                .or(() -> cube.findAttribute(name).map(Attribute::name));
    }

    private boolean canGroupBy(String name) {
        return cube.keepsEvents()
                ? findColumn(name).isPresent()
                : cube.findLevel(name).isPresent();
    }

    private @Nullable Expression aliased(Expr.Column column) {
        String name = column.name().text();
        Expression found = null;
        if (seesAliases && column.qualifiers().isEmpty()) {
            for (Selected item : selected) {
                if (name.equalsIgnoreCase(item.alias())) {
                    if (found != null && !found.equals(item.expression())) {
                        throw Refusals.invalid(
                                column.at(), "'%s' is the alias of two different columns".formatted(name));
                    }
                    found = item.expression();
                }
            }
        }
        return found;
    }

    private String unknown(Name name) {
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
                        name.quoted() ? " (text goes in single quotes)" : "",
                        Names.hint(name.text(), valid));
    }

    private static String dotted(List<Name> names) {
        return names.isEmpty() ? "" : names.stream().map(Name::text).collect(Collectors.joining("."));
    }
}
