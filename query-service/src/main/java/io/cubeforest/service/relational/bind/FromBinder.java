package io.cubeforest.service.relational.bind;

import io.cubeforest.cube.Cube;
import io.cubeforest.service.relational.algebra.LateralJoin;
import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.relational.algebra.Unnest;
import io.cubeforest.service.relational.schema.CatalogTable;
import io.cubeforest.service.relational.schema.CubeTable;
import io.cubeforest.service.relational.schema.Field;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.SqlState;
import io.cubeforest.sql.tree.Expr;
import io.cubeforest.sql.tree.Name;
import io.cubeforest.sql.tree.Table;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rex.RexNode;
import org.jspecify.annotations.Nullable;

/** Binds a FROM clause: tables, subqueries, functions and their joins. */
final class FromBinder {
    /** Rows, and the names of their columns. */
    record From(RelNode rows, List<Scope.Range> ranges, List<Scope.Column> columns) {
        static From of(Relation relation, @Nullable String name) {
            List<Scope.Column> columns = new ArrayList<>();
            for (Field field : relation.fields()) {
                columns.add(new Scope.Column(field, Terms.column(columns.size(), field.type())));
            }
            return new From(
                    relation.rows(), name == null ? List.of() : List.of(new Scope.Range(name, columns)), columns);
        }
    }

    private final QueryBinder queries;
    private final Binding binding;

    FromBinder(QueryBinder queries) {
        this.queries = queries;
        this.binding = queries.binding;
    }

    From bind(List<Table> items) {
        if (items.isEmpty()) {
            return new From(binding.algebra.oneRow(), List.of(), List.of());
        }
        Table all = items.get(0);
        for (Table item : items.subList(1, items.size())) {
            all = new Table.Join(Table.JoinType.INNER, all, item, null, List.of(), false, item.at());
        }
        return bind(all, queries.outer);
    }

    /** Binds an item. If it is lateral, it sees the items before it through {@code before}. */
    private From bind(Table table, Scope.@Nullable Correlation before) {
        binding.algebra.countRelation();
        if (table instanceof Table.Named named) {
            return aliased(bindNamed(named), binding.named(named.name()), named.alias());
        }
        if (table instanceof Table.Derived derived) {
            QueryBinder binder = derived.lateral() ? queries.within(before) : queries;
            return aliased(binder.bind(derived.query()), null, derived.alias());
        }
        if (table instanceof Table.Function function) {
            return aliased(bindFunction(function, before), ColumnNames.of(function.call()), function.alias());
        }
        return bindJoin((Table.Join) table, before);
    }

    private From aliased(Relation relation, @Nullable String name, Table.@Nullable Alias alias) {
        return alias == null
                ? From.of(relation, name)
                : From.of(queries.rename(relation, alias.name(), alias.columns()), binding.named(alias.name()));
    }

    private Relation bindNamed(Table.Named table) {
        String schema = table.qualifiers().isEmpty()
                ? null
                : table.qualifiers().get(table.qualifiers().size() - 1).folded();
        Relation named = schema == null ? queries.findNamed(table.name()) : null;
        if (named != null) {
            return named;
        }
        CatalogTable listed = binding.catalog.table(schema, table.name().folded());
        if (listed != null) {
            return new Relation(binding.algebra.scan(listed), listed.fields());
        }
        String hint = "";
        if (schema == null || schema.equals(CubeTable.SCHEMA)) {
            Cube cube = binding.cube.get();
            if (table.name().text().equalsIgnoreCase(cube.name())) {
                return new Relation(binding.algebra.scan(cube), CubeTable.fields(cube));
            }
            hint = "; this store's table is \"" + cube.name() + "\"";
        }
        throw SqlState.UNDEFINED_TABLE.error(
                table.at(),
                "relation \"%s%s\" does not exist%s"
                        .formatted(schema == null ? "" : schema + ".", binding.named(table.name()), hint));
    }

    private Relation bindFunction(Table.Function function, Scope.@Nullable Correlation before) {
        Expr.Call call = function.call();
        CatalogTable listed = binding.catalog.tableFunction(call.name());
        if (listed != null && call.arguments().isEmpty() && !function.withOrdinality()) {
            return new Relation(binding.algebra.scan(listed), listed.fields());
        }
        RexNode value = queries.within(before)
                .constants("functions in FROM")
                .in(new Clause(
                        "functions in FROM",
                        false,
                        false,
                        binding.catalog.functions().isSetFunction(call.name())))
                .bind(call);
        RelNode rows = Terms.operation(value) instanceof Operation.SetCall
                ? new Unnest(binding.algebra.oneRow(), List.of(value))
                : binding.algebra.values(List.of(List.of(value, Terms.constant(SqlType.INT8, 1L))));
        Table.Alias alias = function.alias();
        Field field = new Field(alias == null ? ColumnNames.of(call) : binding.named(alias.name()), Terms.type(value));
        return function.withOrdinality()
                ? new Relation(rows, List.of(field, new Field("ordinality", SqlType.INT8)))
                : new Relation(binding.algebra.project(rows, Terms.columns(rows).subList(0, 1)), List.of(field));
    }

    private From bindJoin(Table.Join join, Scope.@Nullable Correlation before) {
        From left = bind(join.left(), before);
        Scope.Correlation lateral = new Scope.Correlation(new Scope(binding, left.ranges(), left.columns(), before));
        From right = bind(join.right(), lateral);
        int width = left.rows().getRowType().getFieldCount();
        List<Scope.Range> ranges = new ArrayList<>(left.ranges());
        for (Scope.Range range : right.ranges()) {
            if (ranges.stream().anyMatch(other -> other.name().equals(range.name()))) {
                throw SqlState.DUPLICATE_ALIAS.error(
                        join.right().at(), "table name \"" + range.name() + "\" specified more than once");
            }
            ranges.add(new Scope.Range(range.name(), shifted(range.columns(), width)));
        }
        List<Scope.Column> columns = new ArrayList<>();
        List<RexNode> conditions = merge(join, left.columns(), shifted(right.columns(), width), columns);
        if (join.on() != null) {
            Scope scope = new Scope(binding, ranges, columns, queries.outer);
            conditions.add(new ExpressionBinder(queries, scope, Clause.plain("JOIN conditions"), List.of())
                    .condition("JOIN/ON", join.on()));
        }
        RexNode condition = Terms.call(Operation.Form.AND, SqlType.BOOL, conditions);
        JoinRelType type = JoinRelType.valueOf(join.type().name());
        if (lateral.arguments.isEmpty()) {
            return new From(binding.algebra.join(left.rows(), right.rows(), condition, type), ranges, columns);
        }
        if (type.generatesNullsOnLeft()) {
            throw SqlState.INVALID_COLUMN_REFERENCE.error(
                    join.right().at(), "the combining JOIN type must be INNER or LEFT for a LATERAL reference");
        }
        LateralJoin.Link link =
                new LateralJoin.Link(lateral.arguments, lateral.slots, condition, type == JoinRelType.LEFT);
        return new From(new LateralJoin(left.rows(), right.rows(), link), ranges, columns);
    }

    /** Lists a join's columns, with one for each pair in USING, and returns the conditions that those pairs are equal. */
    private List<RexNode> merge(
            Table.Join join, List<Scope.Column> left, List<Scope.Column> right, List<Scope.Column> columns) {
        Scope scope = new Scope(binding, List.of(), List.of(), null);
        List<Name> using = join.natural()
                ? left.stream()
                        .map(column -> new Name(column.field().name(), true, join.at()))
                        .filter(name -> scope.pick(right, name) != null)
                        .toList()
                : join.using();
        List<Scope.Column> rest = new ArrayList<>(left);
        rest.addAll(right);
        List<RexNode> conditions = new ArrayList<>();
        for (Name name : using) {
            Scope.Column first = scope.pick(left, name);
            Scope.Column second = scope.pick(right, name);
            if (first == null || second == null) {
                throw SqlState.UNDEFINED_COLUMN.error(
                        name.at(),
                        "column \"%s\" specified in USING clause does not exist in %s table"
                                .formatted(binding.named(name), first == null ? "left" : "right"));
            }
            List<RexNode> pair = binding.typing.unify("JOIN/USING", List.of(first.value(), second.value()));
            SqlType type = Terms.type(pair.get(0));
            RexNode value = switch (join.type()) {
                case INNER, LEFT -> pair.get(0);
                case RIGHT -> pair.get(1);
                case FULL -> Terms.call(Operation.Form.COALESCE, type, pair);
            };
            Field field = first.field();
            columns.add(new Scope.Column(field.type() == type ? field : new Field(field.name(), type), value));
            conditions.add(binding.typing.operator("=", first.value(), second.value()));
            rest.removeAll(List.of(first, second));
        }
        columns.addAll(rest);
        return conditions;
    }

    private static List<Scope.Column> shifted(List<Scope.Column> columns, int offset) {
        return columns.stream().map(column -> column.shifted(offset)).toList();
    }
}
