package io.cubeforest.service.relational.rollup;

import static io.cubeforest.service.relational.rollup.Arithmetic.not;
import static java.util.Objects.requireNonNull;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.TimeUnit;
import io.cubeforest.rollup.Filter.Operator;
import io.cubeforest.service.relational.algebra.Formulas;
import io.cubeforest.service.relational.algebra.Literals;
import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.service.relational.algebra.Operation.Form;
import io.cubeforest.service.relational.algebra.Restriction;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.types.SqlType;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/** Finds, for a condition over the cube's columns, a {@link Restriction} that passes the same events. */
final class Restrictions {
    private static final Map<String, Operator> OPERATORS = Map.of(
            "=", Operator.EQUAL,
            "<>", Operator.NOT_EQUAL,
            "<", Operator.LESS,
            "<=", Operator.LESS_OR_EQUAL,
            ">", Operator.GREATER,
            ">=", Operator.GREATER_OR_EQUAL);
    private static final Map<String, String> MIRRORED = Map.of("<", ">", "<=", ">=", ">", "<", ">=", "<=");
    private static final Map<String, String> NEGATED =
            Map.of("=", "<>", "<>", "=", "<", ">=", "<=", ">", ">", "<=", ">=", "<");
    private static final Set<SqlType> TIMES = Set.of(SqlType.DATE, SqlType.TIMESTAMP, SqlType.TIMESTAMPTZ);

    private final Cube cube;
    private final TimeGrain grain;
    private final Literals literals;
    private final Assumptions assumptions;

    /** The measures that the restrictions found so far take never to be null. */
    final ImmutableBitSet.Builder neverNull = ImmutableBitSet.builder();

    Restrictions(Cube cube, TimeGrain grain, Literals literals, Assumptions assumptions) {
        this.cube = cube;
        this.grain = grain;
        this.literals = literals;
        this.assumptions = assumptions;
    }

    /** Returns null if the store cannot apply the condition. */
    @Nullable
    Restriction of(RexNode condition) {
        return of(grain.coarsen(condition, true), false);
    }

    /** Each NOT is pushed down to a test, so that "unknown" and "false" need not be told apart above it. */
    private @Nullable Restriction of(RexNode condition, boolean negated) {
        Operation operation = Terms.operation(condition);
        if (operation == Form.NOT) {
            return of(Terms.operands(condition).get(0), !negated);
        }
        RexNode whole = negated ? not(condition) : condition;
        if (!Terms.readsRow(condition)) {
            return new Restriction.Constant(whole);
        }
        if (operation != Form.AND && operation != Form.OR) {
            Restriction test = test(condition, negated);
            return test == null ? members(whole) : test;
        }
        List<Restriction> operands = new ArrayList<>();
        for (RexNode operand : Terms.operands(condition)) {
            Restriction part = of(operand, negated);
            // One listing of a level's values serves all the parts.
            Restriction listed = part == null || part instanceof Restriction.Members ? members(whole) : null;
            if (part == null || listed != null) {
                return listed;
            }
            operands.add(part);
        }
        return new Restriction.Junction((operation == Form.AND) != negated, operands);
    }

    private @Nullable Restriction members(RexNode condition) {
        RexNode coarse = grain.coarsen(condition, false);
        ImmutableBitSet read = Terms.columnsRead(coarse);
        return read.cardinality() == 1 && isLevel(read.nth(0)) && assumptions.make()
                ? new Restriction.Members(read.nth(0), coarse)
                : null;
    }

    private @Nullable Restriction test(RexNode condition, boolean negated) {
        List<RexNode> operands = Terms.operands(condition);
        String symbol = Terms.functionName(condition);
        if (OPERATORS.containsKey(symbol)) {
            String asked = negated ? requireNonNull(NEGATED.get(symbol)) : symbol;
            return Terms.readsRow(operands.get(0))
                    ? compare(operands.get(0), asked, operands.get(1))
                    : compare(operands.get(1), MIRRORED.getOrDefault(asked, asked), operands.get(0));
        }
        if (operands.isEmpty()
                || !(Formulas.withoutWidening(operands.get(0)) instanceof RexInputRef column)
                || operands.stream().skip(1).anyMatch(Terms::readsRow)) {
            return null;
        }
        int index = column.getIndex();
        Operation operation = Terms.operation(condition);
        Restriction test = null;
        if (operation == Form.IS_NULL) {
            // This may only let more events pass, since the assumption is checked on those that do.
            if (negated && isMeasure(index) && assumptions.make()) {
                neverNull.set(index);
                return new Restriction.Constant(Terms.TRUE);
            }
            test = new Restriction.IsNull(index);
        } else if (symbol.equals("~~")) {
            test = new Restriction.Like(index, operands.get(1));
        } else if (operation instanceof Operation.Quantified in
                && !in.all()
                && in.comparison().signature().name().equals("=")
                && areAlike(
                        Terms.type(column),
                        in.comparison().signature().parameters().get(1))) {
            boolean mayNotSuit = hasLabels(index) || Terms.contains(operands.get(1), Operation.Subquery.class);
            test = !mayNotSuit || assumptions.make() ? new Restriction.In(index, operands.get(1)) : null;
        }
        return test == null || !negated ? test : new Restriction.Not(test);
    }

    private @Nullable Restriction compare(RexNode left, String symbol, RexNode right) {
        Operator operator = requireNonNull(OPERATORS.get(symbol));
        ImmutableBitSet read = Terms.columnsRead(List.of(left, right));
        if (!areAlike(Terms.type(left), Terms.type(right))) {
            return null;
        }
        if (!isLevel(read.length() - 1)) {
            return Formulas.isFormula(left) && Formulas.isFormula(right)
                    ? new Restriction.Compare(left, operator, right)
                    : null;
        }
        if (Terms.readsRow(right)) {
            return null;
        }
        if (risesWithDay(left) && (isDayItself(left) || assumptions.make())) {
            return new Restriction.Days(read.nth(0), left, operator, right);
        }
        return Formulas.withoutWidening(left) instanceof RexInputRef level
                        && (!hasLabels(level.getIndex()) || assumptions.make())
                ? new Restriction.Compare(level, operator, right)
                : null;
    }

    /** Tells whether values of two types compare as they are. */
    private static boolean areAlike(SqlType left, SqlType right) {
        return left == right || (Formulas.isExact(left) && Formulas.isExact(right));
    }

    /** Any other function of a day might fail on the far days that a search for its range tries. */
    private static boolean isDayItself(RexNode value) {
        return value instanceof RexInputRef
                || (Terms.isPlainCast(value)
                        && isDayItself(Terms.operands(value).get(0)));
    }

    private boolean risesWithDay(RexNode value) {
        SqlType type = Terms.type(value);
        List<RexNode> operands = Terms.operands(value);
        if (value instanceof RexInputRef) {
            return type == SqlType.DATE;
        }
        if (Terms.isPlainCast(value)) {
            boolean number = Formulas.isExact(type) || type == SqlType.FLOAT8;
            return (TIMES.contains(type) || number) && risesWithDay(operands.get(0));
        }
        return switch (Terms.functionName(value) + operands.size()) {
            case "floor1", "trunc1" -> risesWithDay(operands.get(0));
            case "+2", "-2" ->
                TIMES.contains(type) && !Terms.readsRow(operands.get(1)) && risesWithDay(operands.get(0));
            case "date_trunc2" -> !Terms.readsRow(operands.get(0)) && risesWithDay(operands.get(1));
            case "extract2", "date_part2" ->
                literals.pin(operands.get(0)) instanceof String field
                        && Set.of("year", "isoyear", "epoch").contains(field.toLowerCase(Locale.ROOT))
                        && risesWithDay(operands.get(1));
            default -> false;
        };
    }

    private boolean isLevel(int column) {
        return column < cube.levels().size();
    }

    boolean isMeasure(int column) {
        return !isLevel(column)
                && column < cube.levels().size() + cube.measures().size();
    }

    /** The store compares a time level that is text only with the labels of periods. */
    private boolean hasLabels(int column) {
        TimeUnit unit = isLevel(column) ? cube.levels().get(column).unit() : null;
        return unit != null && unit != TimeUnit.YEAR && unit != TimeUnit.DAY;
    }
}
