package io.cubeforest.service.relational.rollup;

import static io.cubeforest.service.relational.rollup.Arithmetic.ONE;
import static io.cubeforest.service.relational.rollup.Arithmetic.ZERO;
import static io.cubeforest.service.relational.rollup.Arithmetic.apply;
import static io.cubeforest.service.relational.rollup.Arithmetic.cast;
import static io.cubeforest.service.relational.rollup.Arithmetic.coalesce;
import static io.cubeforest.service.relational.rollup.Arithmetic.isNull;
import static io.cubeforest.service.relational.rollup.Arithmetic.isZero;
import static io.cubeforest.service.relational.rollup.Arithmetic.none;
import static io.cubeforest.service.relational.rollup.Arithmetic.total;
import static io.cubeforest.service.relational.rollup.Arithmetic.when;
import static java.util.Objects.requireNonNull;

import io.cubeforest.service.relational.algebra.Algebra;
import io.cubeforest.service.relational.algebra.Formulas;
import io.cubeforest.service.relational.algebra.Operation.Form;
import io.cubeforest.service.relational.algebra.Operation.Total;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.types.SqlType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * Puts rows into groups that are as coarse as some expressions allow. Each expression over the rows is rewritten as one over
 * the groups, which notes the keys and the totals that the groups must have.
 *
 * <p>A value is <em>uniform</em> if it reads no measure or attribute: its columns become keys, and it counts once for each
 * row of a group. A total of any other value is taken apart, for as long as that is exact, until only totals of
 * columns are left. So {@code sum(CASE WHEN region = 'x' THEN 2 * amount END)} needs {@code sum(amount)} by region.
 */
abstract class Reduction {
    private static final RexNode ROWS = total(Total.COUNT, Terms.TRUE);

    /** The keys and totals of the groups, over the rows. */
    final List<RexNode> columns = new ArrayList<>();

    final Algebra algebra;
    private final ImmutableBitSet varying;
    private final Map<RexNode, RexNode> rewritten = new HashMap<>();

    Reduction(Algebra algebra, ImmutableBitSet varying) {
        this.algebra = algebra;
        this.varying = varying;
    }

    /** Returns a value over the groups, and makes keys of what it reads. */
    abstract RexNode key(RexNode value);

    /** Returns a total that the groups can have as it is, or else null. */
    abstract @Nullable RexNode stored(RexNode total);

    /** Tells whether the varying columns that a value reads may be taken never to be null. */
    boolean assumeNeverNull(ImmutableBitSet read) {
        return false;
    }

    /** Returns the number of rows in a group. */
    RexNode rows() {
        return requireNonNull(stored(ROWS));
    }

    /** Rewrites values and totals. */
    final List<RexNode> rewrite(List<RexNode> wanted) {
        return wanted.stream()
                .map(value -> Terms.operation(value) instanceof Total kind
                        ? of(kind, Terms.operands(value).get(0))
                        : key(value))
                .toList();
    }

    private boolean isUniform(RexNode value) {
        return !Terms.columnsRead(value).intersects(varying);
    }

    private RexNode of(Total kind, RexNode value) {
        RexNode total = total(kind, value);
        RexNode known = rewritten.get(total);
        if (known == null) {
            algebra.count(1);
            known = algebra.bounded(takeApart(kind, value, total));
            rewritten.put(total, known);
        }
        return known;
    }

    private RexNode takeApart(Total kind, RexNode value, RexNode total) {
        RexNode found = null;
        if (Terms.operation(value) == Form.CASE) {
            found = ofCase(kind, Terms.operands(value));
        } else if (!isUniform(value)) {
            found = ofParts(kind, value, Terms.type(total));
            found = found == null ? stored(total) : found;
        }
        return cast(found == null ? repeated(kind, key(value), rows()) : found, Terms.type(total));
    }

    /** Returns the total of a value that a positive number of rows have. */
    private static RexNode repeated(Total kind, RexNode value, RexNode times) {
        SqlType type = Terms.type(total(kind, value));
        return switch (kind) {
            case COUNT -> value.equals(Terms.TRUE) ? times : when(isNull(value), ZERO, times);
            case SUM -> times.equals(ONE) ? cast(value, type) : apply(type, value, "*", times);
            case MIN, MAX -> value;
        };
    }

    private RexNode ofCase(Total kind, List<RexNode> operands) {
        RexNode condition = operands.get(0);
        boolean negated = Terms.operation(condition) == Form.NOT;
        RexNode test = negated ? Terms.operands(condition).get(0) : condition;
        if (operands.size() == 3 && Terms.operation(test) == Form.IS_NULL && !isUniform(test)) {
            RexNode split = ofNullTest(
                    kind, Terms.operands(test).get(0), operands.get(negated ? 2 : 1), operands.get(negated ? 1 : 2));
            if (split != null) {
                return split;
            }
        }
        List<RexNode> branches = new ArrayList<>();
        for (int i = 0; i < operands.size(); i++) {
            boolean isCondition = i % 2 == 0 && i + 1 < operands.size();
            branches.add(isCondition ? key(operands.get(i)) : of(kind, operands.get(i)));
        }
        return Terms.call(Form.CASE, Terms.type(branches.get(1)), branches);
    }

    /** Splits a group into the rows where a value is null and the others, which its count tells apart. */
    private @Nullable RexNode ofNullTest(Total kind, RexNode tested, RexNode ifNull, RexNode otherwise) {
        boolean same = Formulas.withoutWidening(otherwise).equals(Formulas.withoutWidening(tested));
        if (!isUniform(ifNull) || !(same || isUniform(otherwise))) {
            return null;
        }
        RexNode present = of(Total.COUNT, tested);
        RexNode first = repeatedIfAny(kind, ifNull, apply(SqlType.INT8, rows(), "-", present));
        RexNode second = same ? of(kind, otherwise) : repeatedIfAny(kind, otherwise, present);
        SqlType type = Terms.type(first);
        return switch (kind) {
            case COUNT, SUM -> coalesce(apply(type, first, "+", second), first, second);
            case MIN, MAX -> extreme(kind, first, second);
        };
    }

    private RexNode repeatedIfAny(Total kind, RexNode value, RexNode times) {
        RexNode total = repeated(kind, key(value), times);
        return when(isZero(times), kind == Total.COUNT ? ZERO : none(Terms.type(total)), total);
    }

    private static RexNode extreme(Total kind, RexNode first, RexNode second) {
        return Terms.call(kind == Total.MIN ? Form.LEAST : Form.GREATEST, Terms.type(first), first, second);
    }

    private @Nullable RexNode ofParts(Total kind, RexNode value, SqlType type) {
        List<RexNode> operands = Terms.operands(value);
        if (Terms.operation(value) == Form.COALESCE && operands.size() == 2) {
            return ofNullTest(kind, operands.get(0), operands.get(1), operands.get(0));
        }
        if (!isNumber(value) || operands.isEmpty() || !operands.stream().allMatch(Reduction::isNumber)) {
            return null;
        }
        if (Terms.isPlainCast(value)) {
            boolean keepsValue = Terms.type(value) == SqlType.FLOAT8
                    || !Formulas.withoutWidening(value).equals(value);
            return keepsValue ? of(kind, operands.get(0)) : null;
        }
        String symbol = Terms.functionName(value);
        RexNode left = operands.get(0);
        RexNode right = operands.get(operands.size() - 1);
        return switch (symbol + operands.size()) {
            case "-1" -> ofProduct(kind, type, left, "*", Terms.constant(SqlType.INT8, -1L));
            case "*2" ->
                isUniform(left) ? ofProduct(kind, type, right, "*", left) : ofProduct(kind, type, left, "*", right);
            // Exact numbers are rounded in each quotient, so those do not add up.
            case "/2" -> Terms.type(value) == SqlType.FLOAT8 ? ofProduct(kind, type, left, "/", right) : null;
            case "+2", "-2" -> ofSum(kind, type, left, symbol, right);
            default -> null;
        };
    }

    private static boolean isNumber(RexNode value) {
        return Formulas.isExact(Terms.type(value)) || Terms.type(value) == SqlType.FLOAT8;
    }

    private @Nullable RexNode ofProduct(Total kind, SqlType type, RexNode value, String symbol, RexNode factor) {
        if (!isUniform(factor)) {
            return null;
        }
        return switch (kind) {
            case COUNT -> when(isNull(key(factor)), ZERO, of(kind, value));
            case SUM -> apply(type, of(kind, value), symbol, key(factor));
            case MIN, MAX ->
                extreme(
                        kind,
                        apply(type, of(Total.MIN, value), symbol, key(factor)),
                        apply(type, of(Total.MAX, value), symbol, key(factor)));
        };
    }

    private @Nullable RexNode ofSum(Total kind, SqlType type, RexNode left, String symbol, RexNode right) {
        if (kind == Total.MIN || kind == Total.MAX) {
            Total ofRight = symbol.equals("+") ? kind : kind == Total.MIN ? Total.MAX : Total.MIN;
            return isUniform(left) || isUniform(right) ? apply(type, of(kind, left), symbol, of(ofRight, right)) : null;
        }
        // A row counts only if neither operand is null in it, which the totals of two measures cannot tell.
        if (!isUniform(left)
                && !isUniform(right)
                && !assumeNeverNull(Terms.columnsRead(List.of(left, right)).intersect(varying))) {
            return null;
        }
        RexNode count = extreme(Total.MIN, of(Total.COUNT, left), of(Total.COUNT, right));
        return kind == Total.COUNT ? count : apply(type, addend(left, count), symbol, addend(right, count));
    }

    private RexNode addend(RexNode value, RexNode count) {
        return isUniform(value) ? repeated(Total.SUM, key(value), count) : of(Total.SUM, value);
    }
}
