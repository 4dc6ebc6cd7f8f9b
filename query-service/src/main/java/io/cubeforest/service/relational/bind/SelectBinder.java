package io.cubeforest.service.relational.bind;

import io.cubeforest.service.relational.algebra.Algebra;
import io.cubeforest.service.relational.algebra.Direction;
import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.relational.algebra.Unnest;
import io.cubeforest.service.relational.algebra.WindowColumns;
import io.cubeforest.service.relational.schema.Field;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.Dialect;
import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlState;
import io.cubeforest.sql.tree.Expr;
import io.cubeforest.sql.tree.Name;
import io.cubeforest.sql.tree.Query;
import io.cubeforest.sql.tree.QueryBody;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rex.RexNode;
import org.jspecify.annotations.Nullable;

/** Binds one SELECT, with the order and the limits of its query, in the order in which SQL evaluates the clauses. */
final class SelectBinder {
    private static final int COLUMNS_MAX = 1664;

    private final QueryBinder queries;
    private final Binding binding;
    private final Algebra algebra;
    private final QueryBody.Select select;
    private final Scope scope;
    private final ExpressionBinder expressions;
    private final List<Field> fields = new ArrayList<>();

    /** The selected values, and after them those that only sort. Each step rewrites them for its own rows. */
    private final List<RexNode> values = new ArrayList<>();

    private RelNode rows;

    SelectBinder(QueryBinder queries, QueryBody.Select select, FromBinder.From from) {
        this.queries = queries;
        this.binding = queries.binding;
        this.algebra = binding.algebra;
        this.select = select;
        this.scope = new Scope(binding, from.ranges(), from.columns(), queries.outer);
        this.expressions = new ExpressionBinder(queries, scope, Clause.SELECT, select.windows());
        this.rows = from.rows();
    }

    Relation bind(Query query) {
        if (select.where() != null) {
            rows = algebra.filter(rows, expressions.in(Clause.plain("WHERE")).condition("WHERE", select.where()));
        }
        List<Scope.Column> aliases = new ArrayList<>();
        for (QueryBody.Item item : select.items()) {
            bindItem(item);
            if (item.alias() != null && binding.dialect == Dialect.NATIVE) {
                aliases.add(new Scope.Column(fields.get(fields.size() - 1), values.get(values.size() - 1)));
            }
        }
        scope.aliases.addAll(aliases);
        List<Integer> sortKeys = query.orderBy().stream()
                .map(key -> position("ORDER BY", key.value()))
                .toList();
        List<Direction> directions =
                query.orderBy().stream().map(binding::direction).toList();
        if (select.distinct() && values.size() > fields.size()) {
            throw SqlState.INVALID_COLUMN_REFERENCE.error(
                    query.orderBy().get(sortKeys.indexOf(fields.size())).value().at(),
                    "for SELECT DISTINCT, ORDER BY expressions must appear in select list");
        }
        List<Integer> distinctKeys = select.distinctOn().stream()
                .map(key -> position("DISTINCT ON", key))
                .toList();
        group();
        extend(Operation.Windowing.class, WindowColumns::new);
        extend(Operation.SetCall.class, Unnest::new);
        if (select.distinct()) {
            values.replaceAll(binding.typing::known);
        }
        rows = select.distinct() ? algebra.aggregate(rows, values, List.of()) : algebra.project(rows, values);
        if (!distinctKeys.isEmpty()) {
            keepFirstOfEach(distinctKeys, sortKeys, directions);
        }
        rows = algebra.sort(
                rows, sortKeys, directions, rowCount("OFFSET", query.offset()), rowCount("LIMIT", query.limit()));
        List<RexNode> columns = Terms.columns(rows);
        if (columns.size() > fields.size()) {
            rows = algebra.project(rows, columns.subList(0, fields.size()));
        }
        for (int i = 0; i < fields.size(); i++) {
            fields.set(
                    i,
                    new Field(
                            fields.get(i).name(),
                            Terms.type(columns.get(i)),
                            fields.get(i).cubeColumn()));
        }
        return new Relation(rows, fields);
    }

    private void bindItem(QueryBody.Item item) {
        Name alias = item.alias();
        if (item.value() instanceof Expr.Star star) {
            if (select.from().isEmpty()
                    && scope.columns.isEmpty()
                    && star.qualifiers().isEmpty()) {
                throw SqlState.SYNTAX_ERROR.error(star.at(), "SELECT * with no tables specified is not valid");
            }
            for (Scope.Column column : scope.expand(star)) {
                Name name = new Name(column.field().name(), true, star.at());
                binding.references.put(column.value(), new Expr.Column(List.of(), name, star.at()));
                add(column.field(), column.value());
            }
        } else if (item.value() instanceof Expr.Column name) {
            Scope.Column column = scope.resolve(name);
            add(alias == null ? column.field() : column.field().named(binding.named(alias)), column.value());
        } else {
            RexNode value = expressions.bind(item.value());
            // A parameter has one type everywhere, so it cannot wait for that of a set operation's other side.
            value = item.value() instanceof Expr.Parameter ? binding.typing.known(value) : value;
            add(
                    new Field(alias == null ? ColumnNames.of(item.value()) : binding.named(alias), Terms.type(value)),
                    value);
        }
    }

    private void add(Field field, RexNode value) {
        if (fields.size() == COLUMNS_MAX) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error("a query is limited to " + COLUMNS_MAX + " columns");
        }
        fields.add(field);
        values.add(value);
    }

    /** Returns where a key is among the values, to which it is added unless it is selected. */
    private int position(String clause, Expr key) {
        int selected = selected(clause, key);
        return selected >= 0 ? selected : Terms.register(values, binding.typing.known(expressions.bind(key)));
    }

    /** Returns the selected column that a lone position or name stands for, or -1. */
    private int selected(String clause, Expr key) {
        if (key instanceof Expr.Literal literal) {
            Object value = literal.index() < 0 ? literal.value() : binding.literals.pin(literal.index());
            if (!(value instanceof Long position)) {
                throw SqlState.SYNTAX_ERROR.error(key.at(), "non-integer constant in " + clause);
            }
            if (position < 1 || position > fields.size()) {
                throw SqlState.INVALID_COLUMN_REFERENCE.error(
                        key.at(), "%s position %d is not in select list".formatted(clause, position));
            }
            return position.intValue() - 1;
        }
        int found = -1;
        if (key instanceof Expr.Column column && column.qualifiers().isEmpty()) {
            for (int i = fields.size() - 1; i >= 0; i--) {
                if (binding.matches(column.name(), fields.get(i).name())) {
                    if (found >= 0 && !values.get(found).equals(values.get(i))) {
                        throw SqlState.AMBIGUOUS_COLUMN.error(
                                key.at(),
                                "%s \"%s\" is ambiguous"
                                        .formatted(clause, fields.get(i).name()));
                    }
                    found = i;
                }
            }
        }
        return found;
    }

    private void group() {
        List<List<RexNode>> sets = select.groupingSets().stream()
                .map(set -> set.stream().map(this::groupKey).distinct().toList())
                .toList();
        RexNode having =
                select.having() == null ? null : expressions.in(Clause.HAVING).condition("HAVING", select.having());
        if (sets.isEmpty() && having == null && values.stream().noneMatch(Grouping::hasAggregate)) {
            return;
        }
        Grouping grouping = new Grouping(binding, sets.isEmpty() ? List.of(List.of()) : sets);
        MeasureRules rules = new MeasureRules(binding, rows);
        values.replaceAll(value -> grouping.rewrite(rules.checked(value)));
        having = having == null ? null : grouping.rewrite(rules.checked(having));
        rows = grouping.of(rules.rows());
        rows = having == null ? rows : algebra.filter(rows, having);
    }

    /** Here a column of the input wins over a selected one of its name. */
    private RexNode groupKey(Expr key) {
        boolean isInput = key instanceof Expr.Column column
                && column.qualifiers().isEmpty()
                && scope.pick(scope.columns, column.name()) != null;
        int selected = isInput ? -1 : selected("GROUP BY", key);
        Clause clause = Clause.plain("GROUP BY");
        if (selected < 0) {
            return binding.typing.known(expressions.in(clause).bind(key));
        }
        RexNode value = binding.typing.known(values.get(selected));
        values.set(selected, value);
        try {
            clause.requireAllowed(value);
        } catch (SqlException e) {
            throw e.at(key.at());
        }
        return value;
    }

    /** Moves the calls of one kind out of the values, into columns that a relation adds. */
    private void extend(Class<? extends Operation> kind, BiFunction<RelNode, List<RexNode>, RelNode> extension) {
        int width = rows.getRowType().getFieldCount();
        List<RexNode> calls = new ArrayList<>();
        values.replaceAll(value -> Terms.replace(
                value,
                part -> kind.isInstance(Terms.operation(part))
                        ? Terms.column(width + Terms.register(calls, part), Terms.type(part))
                        : null));
        rows = calls.isEmpty() ? rows : extension.apply(rows, calls);
    }

    private void keepFirstOfEach(List<Integer> keys, List<Integer> sortKeys, List<Direction> directions) {
        List<Integer> leading =
                sortKeys.stream().distinct().limit(Set.copyOf(keys).size()).toList();
        if (!keys.containsAll(leading)) {
            throw SqlState.INVALID_COLUMN_REFERENCE.error(
                    select.distinctOn().get(0).at(),
                    "SELECT DISTINCT ON expressions must match initial ORDER BY expressions");
        }
        List<RexNode> columns = Terms.columns(rows);
        RexNode number = WindowBinder.rowNumber(
                keys.stream().map(columns::get).toList(),
                sortKeys.stream().map(columns::get).toList(),
                directions);
        rows = algebra.filter(
                new WindowColumns(rows, List.of(number)),
                binding.typing.operator(
                        "=", Terms.column(columns.size(), SqlType.INT8), Terms.constant(SqlType.INT8, 1L)));
    }

    private @Nullable RexNode rowCount(String clause, @Nullable Expr count) {
        return count == null ? null : queries.constants(clause).bindAs(clause, count, SqlType.INT8);
    }
}
