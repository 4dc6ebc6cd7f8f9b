package io.cubeforest.service.relational.bind;

import io.cubeforest.error.Names;
import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.relational.schema.Field;
import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlState;
import io.cubeforest.sql.tree.Expr;
import io.cubeforest.sql.tree.Name;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.jspecify.annotations.Nullable;

/** The columns that names can stand for at one level of a statement. */
final class Scope {
    /** A column, and its value in the row of this scope. */
    record Column(Field field, RexNode value) {
        Column shifted(int offset) {
            return new Column(field, RexUtil.shift(value, offset));
        }
    }

    /** An item of FROM that has a name. */
    record Range(String name, List<Column> columns) {}

    /** How a subquery reaches the scope around it. It notes the values that the subquery needs from there. */
    static final class Correlation {
        final List<RexNode> arguments = new ArrayList<>();
        final List<Integer> slots = new ArrayList<>();
        private final Scope scope;

        Correlation(Scope scope) {
            this.scope = scope;
        }

        private Column capture(Column column) {
            if (!Terms.readsRow(column.value())) {
                return column;
            }
            int position = Terms.register(arguments, column.value());
            if (position == slots.size()) {
                slots.add(scope.binding.algebra.newSlot());
            }
            return new Column(
                    column.field(), Terms.call(new Operation.Outer(slots.get(position)), Terms.type(column.value())));
        }
    }

    final List<Range> ranges;

    /** What {@code *} gives, and what a name without a table can stand for. */
    final List<Column> columns;

    /** The selected columns that HAVING and ORDER BY may name in an expression, as they can outside PostgreSQL's protocol. */
    final List<Column> aliases = new ArrayList<>();

    private final Binding binding;
    private final @Nullable Correlation outer;

    Scope(Binding binding, List<Range> ranges, List<Column> columns, @Nullable Correlation outer) {
        this.binding = binding;
        this.ranges = ranges;
        this.columns = columns;
        this.outer = outer;
    }

    Column resolve(Expr.Column name) {
        Column found = find(name);
        if (found != null) {
            return found;
        }
        if (binding.isQualifiedByDimension(name)) {
            return resolve(new Expr.Column(List.of(), name.name(), name.at()));
        }
        if (!name.qualifiers().isEmpty()) {
            throw missing(name.qualifiers());
        }
        String hint = columns.isEmpty()
                ? ""
                : "; "
                        + Names.hint(
                                name.name().text(),
                                columns.stream()
                                        .map(column -> column.field().name())
                                        .toList());
        throw SqlState.UNDEFINED_COLUMN.error(
                name.at(), "column \"%s\" does not exist%s".formatted(binding.named(name.name()), hint));
    }

    /** Returns the value of an alias, or null. A column of that name wins, unless the alias is an aggregate's. */
    @Nullable
    RexNode aliased(Expr.Column name, Clause clause) {
        Column alias = name.qualifiers().isEmpty() ? pick(aliases, name.name()) : null;
        if (alias == null || (!Grouping.hasAggregate(alias.value()) && pick(columns, name.name()) != null)) {
            return null;
        }
        clause.requireAllowed(alias.value());
        return alias.value();
    }

    List<Column> expand(Expr.Star star) {
        if (star.qualifiers().isEmpty()) {
            return columns;
        }
        Range range = range(star.qualifiers());
        if (range != null) {
            return range.columns();
        }
        Correlation around = outer;
        if (around == null) {
            throw missing(star.qualifiers());
        }
        return around.scope.expand(star).stream().map(around::capture).toList();
    }

    /** Returns the one column of a name, or null. The cube's columns need no quotes for their capitals. */
    @Nullable
    Column pick(List<Column> candidates, Name name) {
        List<Column> found = candidates.stream()
                .filter(column -> binding.matches(name, column.field().name()))
                .toList();
        if (found.isEmpty() && !name.quoted()) {
            found = candidates.stream()
                    .filter(column -> column.field().cubeColumn() >= 0
                            && column.field().name().equalsIgnoreCase(name.text()))
                    .toList();
        }
        if (found.size() > 1) {
            throw SqlState.AMBIGUOUS_COLUMN.error(
                    name.at(), "column reference \"%s\" is ambiguous".formatted(binding.named(name)));
        }
        return found.isEmpty() ? null : found.get(0);
    }

    private @Nullable Column find(Expr.Column name) {
        Range range = name.qualifiers().isEmpty() ? null : range(name.qualifiers());
        Column own = name.qualifiers().isEmpty()
                ? pick(columns, name.name())
                : range == null ? null : pick(range.columns(), name.name());
        if (own != null) {
            // A copy, so that each reference has its own position.
            RexNode value = RexUtil.shift(own.value(), 0);
            binding.references.put(value, name);
            return new Column(own.field(), value);
        }
        if (range != null) {
            throw SqlState.UNDEFINED_COLUMN.error(
                    name.at(), "column %s.%s does not exist".formatted(range.name(), binding.named(name.name())));
        }
        Column inherited = outer == null ? null : outer.scope.find(name);
        return outer == null || inherited == null ? null : outer.capture(inherited);
    }

    private @Nullable Range range(List<Name> qualifiers) {
        Name table = qualifiers.get(qualifiers.size() - 1);
        return ranges.stream()
                .filter(range -> binding.matches(table, range.name()))
                .findFirst()
                .orElse(null);
    }

    private SqlException missing(List<Name> qualifiers) {
        return SqlState.UNDEFINED_TABLE.error(
                qualifiers.get(0).at(),
                "missing FROM-clause entry for table \"%s\""
                        .formatted(binding.named(qualifiers.get(qualifiers.size() - 1))));
    }
}
