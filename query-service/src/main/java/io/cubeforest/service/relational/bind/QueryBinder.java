package io.cubeforest.service.relational.bind;

import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.relational.schema.Field;
import io.cubeforest.service.types.Coercion;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.SqlState;
import io.cubeforest.sql.tree.Expr;
import io.cubeforest.sql.tree.Name;
import io.cubeforest.sql.tree.Query;
import io.cubeforest.sql.tree.QueryBody;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.logical.LogicalIntersect;
import org.apache.calcite.rel.logical.LogicalMinus;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rex.RexNode;
import org.jspecify.annotations.Nullable;

/** Binds queries that see the same WITH queries and the same enclosing scope. */
final class QueryBinder {
    /** A WITH query. It is bound again for each use, so that each reads only what it needs. */
    record Named(Query.With definition, QueryBinder binder) {}

    final Binding binding;
    final Scope.@Nullable Correlation outer;
    private final @Nullable Named newest;

    QueryBinder(Binding binding, Scope.@Nullable Correlation outer, @Nullable Named newest) {
        this.binding = binding;
        this.outer = outer;
        this.newest = newest;
    }

    /** Returns the binder of a subquery. */
    QueryBinder within(Scope.@Nullable Correlation around) {
        return new QueryBinder(binding, around, newest);
    }

    /** Binds a query. Columns that nothing gave a type become text. */
    Relation bind(Query query) {
        Relation relation = bindBody(query);
        List<SqlType> types = relation.fields().stream()
                .map(field -> field.type() == SqlType.UNKNOWN ? SqlType.TEXT : field.type())
                .toList();
        return cast(relation, types);
    }

    /** Returns the WITH query of a name, or null. */
    @Nullable
    Relation findNamed(Name name) {
        for (Named named = newest; named != null; named = named.binder().newest) {
            Query.With with = named.definition();
            if (binding.matches(name, binding.named(with.name()))) {
                return rename(named.binder().bind(with.query()), with.name(), with.columns());
            }
        }
        return null;
    }

    Relation rename(Relation relation, Name table, List<Name> columns) {
        List<Field> fields = new ArrayList<>(relation.fields());
        if (columns.size() > fields.size()) {
            throw SqlState.INVALID_COLUMN_REFERENCE.error(
                    table.at(),
                    "table \"%s\" has %d columns available but %d columns specified"
                            .formatted(binding.named(table), fields.size(), columns.size()));
        }
        for (int i = 0; i < columns.size(); i++) {
            fields.set(i, fields.get(i).named(binding.named(columns.get(i))));
        }
        return new Relation(relation.rows(), fields);
    }

    /** Returns a binder for expressions that see no row of their own. */
    ExpressionBinder constants(String clause) {
        return new ExpressionBinder(
                this, new Scope(binding, List.of(), List.of(), outer), Clause.plain(clause), List.of());
    }

    private Relation bindBody(QueryBody body) {
        if (body instanceof QueryBody.Values values) {
            return bindValues(values);
        }
        if (body instanceof QueryBody.SetOperation operation) {
            return bindSetOperation(operation);
        }
        Query query = body instanceof Query whole ? whole : new Query(body);
        QueryBinder binder = this;
        for (Query.With with : query.with()) {
            binder = new QueryBinder(binding, outer, new Named(with, binder));
        }
        if (query.body() instanceof QueryBody.Select select) {
            return new SelectBinder(binder, select, new FromBinder(binder).bind(select.from())).bind(query);
        }
        QueryBody.Item all = new QueryBody.Item(new Expr.Star(List.of(), query.at()), null);
        QueryBody.Select select = new QueryBody.Select(
                false, List.of(), List.of(all), List.of(), null, List.of(), null, List.of(), query.at());
        return new SelectBinder(binder, select, FromBinder.From.of(binder.bindBody(query.body()), null)).bind(query);
    }

    private Relation bindValues(QueryBody.Values values) {
        ExpressionBinder expressions = constants("VALUES");
        List<List<RexNode>> rows = new ArrayList<>();
        for (List<Expr> row : values.rows()) {
            if (row.size() != values.rows().get(0).size()) {
                throw SqlState.SYNTAX_ERROR.error(row.get(0).at(), "VALUES lists must all be the same length");
            }
            rows.add(expressions.bindAll(row));
        }
        List<Field> fields = new ArrayList<>();
        for (int i = 0; i < rows.get(0).size(); i++) {
            int column = i;
            List<SqlType> types =
                    rows.stream().map(row -> Terms.type(row.get(column))).toList();
            fields.add(new Field("column" + (i + 1), Coercion.common("VALUES", types)));
        }
        List<SqlType> types = fields.stream().map(Field::type).toList();
        rows.replaceAll(row -> binding.typing.cast(row, types));
        return new Relation(binding.algebra.values(rows), fields);
    }

    private Relation bindSetOperation(QueryBody.SetOperation operation) {
        Relation left = bindBody(operation.left());
        Relation right = bindBody(operation.right());
        String name = operation.operator().name();
        if (left.fields().size() != right.fields().size()) {
            throw SqlState.SYNTAX_ERROR.error(
                    operation.right().at(), "each " + name + " query must have the same number of columns");
        }
        List<Field> fields = new ArrayList<>();
        for (int i = 0; i < left.fields().size(); i++) {
            Field first = left.fields().get(i);
            SqlType type = Coercion.common(
                    name, List.of(first.type(), right.fields().get(i).type()));
            fields.add(new Field(first.name(), type));
        }
        List<SqlType> types = fields.stream().map(Field::type).toList();
        List<RelNode> inputs =
                List.of(cast(left, types).rows(), cast(right, types).rows());
        // Repeats are dropped by aggregates, which become roll-ups, so the operations themselves keep them.
        UnaryOperator<RelNode> once = operation.all() ? UnaryOperator.identity() : binding.algebra::distinct;
        RelNode rows = switch (operation.operator()) {
            case UNION -> once.apply(binding.algebra.unionAll(inputs));
            case INTERSECT -> LogicalIntersect.create(inputs.stream().map(once).toList(), true);
            case EXCEPT -> LogicalMinus.create(inputs.stream().map(once).toList(), true);
        };
        return new Relation(rows, fields);
    }

    Relation cast(Relation relation, List<SqlType> types) {
        RelNode rows = relation.rows();
        if (Terms.types(Terms.columns(rows)).equals(types)) {
            return relation;
        }
        List<Field> fields = new ArrayList<>();
        for (int i = 0; i < types.size(); i++) {
            Field field = relation.fields().get(i);
            fields.add(field.type() == types.get(i) ? field : new Field(field.name(), types.get(i)));
        }
        // Casting the expressions themselves gives literals and parameters their types.
        return new Relation(
                rows instanceof LogicalProject project
                        ? binding.algebra.project(project.getInput(), binding.typing.cast(project.getProjects(), types))
                        : binding.algebra.project(rows, binding.typing.cast(Terms.columns(rows), types)),
                fields);
    }
}
