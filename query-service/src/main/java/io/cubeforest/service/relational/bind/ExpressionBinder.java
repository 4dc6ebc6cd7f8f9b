package io.cubeforest.service.relational.bind;

import io.cubeforest.service.relational.algebra.Algebra;
import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.service.relational.algebra.Operation.Form;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlState;
import io.cubeforest.sql.tree.Expr;
import io.cubeforest.sql.tree.Query;
import io.cubeforest.sql.tree.QueryBody;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rex.RexNode;

/** Binds the expressions of one clause. Conditions and calls have binders of their own. */
final class ExpressionBinder {
    private static final Set<String> COLLATIONS = Set.of("default", "C", "POSIX", "ucs_basic");

    final QueryBinder queries;
    final Binding binding;
    final Clause clause;
    final List<QueryBody.NamedWindow> windows;
    private final Scope scope;
    private final Typing typing;

    ExpressionBinder(QueryBinder queries, Scope scope, Clause clause, List<QueryBody.NamedWindow> windows) {
        this.queries = queries;
        this.binding = queries.binding;
        this.scope = scope;
        this.clause = clause;
        this.windows = windows;
        this.typing = binding.typing;
    }

    ExpressionBinder in(Clause other) {
        return new ExpressionBinder(queries, scope, other, windows);
    }

    RexNode bind(Expr expression) {
        try {
            binding.algebra.count(1);
            return binding.algebra.bounded(bindUnplaced(expression));
        } catch (SqlException e) {
            throw e.at(expression.at());
        }
    }

    List<RexNode> bindAll(List<Expr> expressions) {
        List<RexNode> bound = new ArrayList<>();
        for (Expr expression : expressions) {
            bound.add(bind(expression));
        }
        return bound;
    }

    RexNode bindAs(String construct, Expr expression, SqlType type) {
        try {
            return typing.require(construct, bind(expression), type);
        } catch (SqlException e) {
            throw e.at(expression.at());
        }
    }

    RexNode condition(String construct, Expr expression) {
        return bindAs(construct, expression, SqlType.BOOL);
    }

    /** A bound subquery, and the values that it takes from this scope. */
    record Subquery(Relation relation, Scope.Correlation correlation, Algebra algebra) {
        RexNode call(Operation.Gives gives, RelNode rows, SqlType type) {
            return Terms.call(
                    new Operation.Subquery(gives, algebra.first(rows), List.copyOf(correlation.slots)),
                    type,
                    correlation.arguments);
        }
    }

    /** Binds a subquery that must have so many columns, or any number if that is negative. */
    Subquery subquery(Query query, int columns) {
        Scope.Correlation correlation = new Scope.Correlation(scope);
        Relation relation = queries.within(correlation).bind(query);
        if (columns >= 0 && relation.fields().size() != columns) {
            throw SqlState.SYNTAX_ERROR.error(
                    "subquery must return " + (columns == 1 ? "only one column" : columns + " columns"));
        }
        return new Subquery(relation, correlation, binding.algebra);
    }

    private RexNode bindUnplaced(Expr expression) {
        if (expression instanceof Expr.Literal literal) {
            Operation value = literal.index() < 0
                    ? new Operation.Constant(literal.value())
                    : new Operation.Literal(binding.literals.firstEqual().get(literal.index()));
            return Terms.call(value, SqlType.ofLiteral(literal.value()));
        } else if (expression instanceof Expr.Parameter parameter) {
            return typing.parameter(parameter.index());
        } else if (expression instanceof Expr.Column column) {
            RexNode aliased = clause.aggregates() ? scope.aliased(column, clause) : null;
            return aliased == null ? scope.resolve(column).value() : aliased;
        } else if (expression instanceof Expr.Call call) {
            return new CallBinder(this).bind(call);
        } else if (expression instanceof Expr.Operator operator
                && !(operator.operands().get(0) instanceof Expr.Row)) {
            return typing.operator(
                    operator.symbol(), bindAll(operator.operands()).toArray(RexNode[]::new));
        } else if (expression instanceof Expr.Cast cast) {
            return bindCast(cast);
        } else if (expression instanceof Expr.Case choice) {
            return bindCase(choice);
        } else if (expression instanceof Expr.Subquery scalar) {
            Subquery bound = subquery(scalar.query(), 1);
            Relation relation = bound.relation();
            return bound.call(
                    Operation.Gives.VALUE,
                    relation.rows(),
                    relation.fields().get(0).type());
        } else if (expression instanceof Expr.ArrayQuery array) {
            Subquery bound = subquery(array.query(), 1);
            Relation relation = bound.relation();
            return bound.call(
                    Operation.Gives.ARRAY,
                    relation.rows(),
                    relation.fields().get(0).type().array());
        } else if (expression instanceof Expr.Array array) {
            if (array.elements().isEmpty()) {
                throw SqlState.INDETERMINATE_DATATYPE.error("cannot determine type of empty array");
            }
            List<RexNode> elements = typing.unify("ARRAY", bindAll(array.elements()));
            return Terms.call(Form.ARRAY, Terms.type(elements.get(0)).array(), elements);
        } else if (expression instanceof Expr.Subscript subscript) {
            RexNode array = bind(subscript.array());
            RexNode index = bindAs("an array subscript", subscript.index(), SqlType.INT4);
            return Terms.call(Form.SUBSCRIPT, Terms.type(array).element(), array, index);
        } else if (expression instanceof Expr.Field field) {
            return bind(new Expr.Call("." + field.name().folded(), List.of(field.record()), field.at()));
        } else if (expression instanceof Expr.Collate collate) {
            if (!COLLATIONS.contains(collate.collation().folded())) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error(
                        "text is ordered by code point, so the collation must be \"C\"");
            }
            return bind(collate.operand());
        }
        return new ConditionBinder(this).bind(expression);
    }

    private RexNode bindCast(Expr.Cast cast) {
        SqlType type = SqlType.of(cast.type());
        RexNode value = cast.operand() instanceof Expr.Array array && type.isArray()
                ? Terms.call(
                        Form.ARRAY,
                        type,
                        bindAll(array.elements()).stream()
                                .map(element -> typing.cast(element, type.element()))
                                .toList())
                : bind(cast.operand());
        List<Integer> modifiers = cast.type().modifiers();
        return modifiers.isEmpty() ? typing.cast(value, type) : typing.cast(typing.cast(value, type), type, modifiers);
    }

    private RexNode bindCase(Expr.Case choice) {
        ExpressionBinder inside =
                in(new Clause(clause.sets() ? "CASE" : clause.name(), clause.aggregates(), clause.windows(), false));
        RexNode operand = choice.operand() == null ? null : typing.known(inside.bind(choice.operand()));
        List<RexNode> conditions = new ArrayList<>();
        List<RexNode> results = new ArrayList<>();
        for (Expr.When branch : choice.branches()) {
            conditions.add(
                    operand == null
                            ? inside.condition("CASE/WHEN", branch.when())
                            : typing.operator("=", operand, inside.bind(branch.when())));
            results.add(inside.bind(branch.then()));
        }
        // PostgreSQL weighs the type of ELSE first.
        results.add(
                0,
                choice.otherwise() == null ? Terms.constant(SqlType.UNKNOWN, null) : inside.bind(choice.otherwise()));
        List<RexNode> unified = typing.unify("CASE", results);
        List<RexNode> operands = new ArrayList<>();
        for (int i = 0; i < conditions.size(); i++) {
            operands.addAll(List.of(conditions.get(i), unified.get(i + 1)));
        }
        operands.add(unified.get(0));
        return Terms.call(Form.CASE, Terms.type(unified.get(0)), operands);
    }
}
