package io.cubeforest.service.relational.exec;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.cubeforest.service.functions.CastFunctions;
import io.cubeforest.service.functions.Scalar;
import io.cubeforest.service.relational.algebra.Algebra;
import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.service.types.Values;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;

/** Turns one statement's expressions into evaluators. What is the same for a whole run is computed once, when it is first needed. */
public final class ExpressionCompiler {
    /** Where a plan wants one of the statement's literals, and the cast that reads it. */
    public record LiteralSlot(int index, Optional<Scalar> cast, int slot) {}

    private static final Object NULL = new Object();

    private final Algebra algebra;
    private final List<SqlType> parameters;
    private final Function<Operation.Subquery, Operator> queries;
    private final Map<RexNode, LiteralSlot> literals = new LinkedHashMap<>();
    private final Map<Operation.Subquery, Subquery> subqueries = new HashMap<>();
    private Set<Integer> outerSlotsRead = new TreeSet<>();

    public ExpressionCompiler(
            Algebra algebra, List<SqlType> parameters, Function<Operation.Subquery, Operator> queries) {
        this.algebra = algebra;
        this.parameters = parameters;
        this.queries = queries;
    }

    public List<LiteralSlot> literals() {
        return List.copyOf(literals.values());
    }

    /** Tells whether an operator is the equality that {@link Values#key} gives. */
    public static boolean isHashable(Scalar comparison) {
        List<SqlType> types = comparison.signature().parameters();
        return comparison.signature().name().equals("=")
                && !types.contains(SqlType.BPCHAR)
                && (types.get(0) == types.get(1) || types.stream().allMatch(SqlType::isInteger));
    }

    public List<Evaluator> compile(List<RexNode> expressions) {
        List<Evaluator> evaluators = new ArrayList<>(expressions.size());
        for (RexNode expression : expressions) {
            evaluators.add(compile(expression));
        }
        return evaluators;
    }

    public Evaluator compile(RexNode expression) {
        algebra.count(1);
        if (expression instanceof RexInputRef column) {
            int index = column.getIndex();
            return (row, run) -> row[index];
        }
        Evaluator evaluator = call(expression, requireNonNull(Terms.operation(expression)));
        return !Terms.operands(expression).isEmpty() && isFixed(expression) ? once(evaluator) : evaluator;
    }

    private static boolean isFixed(RexNode expression) {
        return !Terms.contains(expression, part -> {
            Operation operation = Terms.operation(part);
            return operation == null || operation instanceof Operation.Outer || operation instanceof Operation.Subquery;
        });
    }

    private Evaluator once(Evaluator evaluator) {
        int slot = algebra.newSlot();
        return (row, run) -> {
            if (run.slots[slot] == null) {
                run.slots[slot] = requireNonNullElse(evaluator.of(row, run), NULL);
            }
            return NULL.equals(run.slots[slot]) ? null : run.slots[slot];
        };
    }

    private Evaluator call(RexNode expression, Operation operation) {
        SqlType type = Terms.type(expression);
        List<Evaluator> operands = compile(Terms.operands(expression));
        if (operation instanceof Operation.Constant constant) {
            return (row, run) -> constant.value();
        } else if (operation instanceof Operation.Literal literal) {
            int slot = literals.computeIfAbsent(expression, first -> literalSlot(literal, type))
                    .slot();
            return (row, run) -> run.slots[slot];
        } else if (operation instanceof Operation.Parameter parameter) {
            Evaluator given = (row, run) -> run.parameters.get(parameter.index());
            // A use that gave the parameter no type may come before one that did.
            SqlType actual = parameters.get(parameter.index());
            return actual == type ? given : apply(CastFunctions.of(actual, SqlType.TEXT, List.of()), List.of(given));
        } else if (operation instanceof Operation.Outer outer) {
            outerSlotsRead.add(outer.slot());
            return (row, run) -> run.slots[outer.slot()];
        } else if (operation instanceof Operation.Call call) {
            return apply(call.function(), operands);
        } else if (operation instanceof Operation.Cast cast) {
            SqlType from = Terms.type(Terms.operands(expression).get(0));
            return apply(CastFunctions.of(from, type, cast.modifiers()), operands);
        } else if (operation instanceof Operation.Quantified test) {
            return quantified(test, operands, isFixed(Terms.operands(expression).get(1)));
        } else if (operation instanceof Operation.Subquery subquery) {
            return subquery(subquery, operands);
        }
        return Forms.of((Operation.Form) operation, operands);
    }

    private LiteralSlot literalSlot(Operation.Literal literal, SqlType type) {
        Optional<Scalar> cast = type == SqlType.UNKNOWN || type == SqlType.TEXT
                ? Optional.empty()
                : Optional.of(CastFunctions.of(SqlType.UNKNOWN, type, List.of()));
        return new LiteralSlot(literal.index(), cast, algebra.newSlot());
    }

    private static Evaluator apply(Scalar function, List<Evaluator> operands) {
        return (row, run) -> {
            run.work();
            return function.call(run.session, Evaluator.all(operands, row, run));
        };
    }

    private Evaluator quantified(Operation.Quantified test, List<Evaluator> operands, boolean fixed) {
        boolean searchable = !test.all() && isHashable(test.comparison());
        Evaluator list = operands.get(1);
        Evaluator set = (row, run) -> list.of(row, run) instanceof List<?> values ? ValueSet.of(values) : null;
        return Forms.quantified(test, searchable, operands.get(0), searchable && fixed ? once(set) : list);
    }

    /** A subquery that the rules have copied is compiled once, and its copies share their results. */
    private Evaluator subquery(Operation.Subquery subquery, List<Evaluator> arguments) {
        Subquery first = subqueries.get(subquery);
        if (first == null) {
            Set<Integer> around = outerSlotsRead;
            outerSlotsRead = new TreeSet<>();
            Operator query = queries.apply(subquery);
            subquery.slots().forEach(outerSlotsRead::remove);
            first = new Subquery(
                    subquery.gives(),
                    query,
                    arguments,
                    subquery.slots(),
                    List.copyOf(outerSlotsRead),
                    algebra.newSlot());
            subqueries.put(subquery, first);
            outerSlotsRead = around;
        }
        outerSlotsRead.addAll(first.inherited());
        return new Subquery(
                first.gives(), first.query(), arguments, first.slots(), first.inherited(), first.cacheSlot());
    }

    /** Notes that some slots are set by a join inside the query that is being compiled. */
    public void bound(List<Integer> slots) {
        slots.forEach(outerSlotsRead::remove);
    }
}
