package io.cubeforest.service.relational.algebra;

import static java.util.Objects.requireNonNull;

import io.cubeforest.service.types.SqlType;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlFunction;
import org.apache.calcite.sql.SqlFunctionCategory;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/** Makes and takes apart expressions, each of which is a reference to a column or a call of an {@link Operation}. */
public final class Terms {
    static final RexBuilder BUILDER = new RexBuilder(TypeFactory.INSTANCE);

    public static final RexNode TRUE = constant(SqlType.BOOL, true);

    private Terms() {}

    public static RexInputRef column(int index, SqlType type) {
        return new RexInputRef(index, TypeFactory.INSTANCE.of(type));
    }

    /** Returns a reference to each column of a relation, in a list that may be changed. */
    public static List<RexNode> columns(RelNode relation) {
        return new ArrayList<>(BUILDER.identityProjects(relation.getRowType()));
    }

    public static RexNode constant(SqlType type, @Nullable Object value) {
        return call(new Operation.Constant(value), type);
    }

    public static RexNode call(Operation operation, SqlType type, RexNode... operands) {
        return call(operation, type, List.of(operands));
    }

    public static RexNode call(Operation operation, SqlType type, List<RexNode> operands) {
        RelDataType result = TypeFactory.INSTANCE.of(type);
        if (operation == Operation.Form.AND) {
            return requireNonNull(RexUtil.composeConjunction(BUILDER, operands.isEmpty() ? List.of(TRUE) : operands));
        }
        return BUILDER.makeCall(result, new Opaque(operation), operands);
    }

    public static SqlType type(RexNode expression) {
        return TypeFactory.sqlType(expression.getType());
    }

    public static List<SqlType> types(List<RexNode> expressions) {
        return expressions.stream().map(Terms::type).toList();
    }

    /** Returns what an expression does, or null if it is a column. */
    public static @Nullable Operation operation(RexNode expression) {
        if (expression instanceof RexCall call) {
            return call.getOperator() instanceof Opaque opaque ? opaque.operation : Operation.Form.AND;
        }
        // Calcite's only literal is the condition of a join that has lost all its parts.
        return expression instanceof RexLiteral ? new Operation.Constant(expression.isAlwaysTrue()) : null;
    }

    public static List<RexNode> operands(RexNode expression) {
        return expression instanceof RexCall call ? call.getOperands() : List.of();
    }

    /** Returns the name of the function or operator that an expression calls, or else the empty string. */
    public static String functionName(RexNode expression) {
        return operation(expression) instanceof Operation.Call call
                ? call.function().signature().name()
                : "";
    }

    /** Tells whether an expression is a cast without a length or a precision. */
    public static boolean isPlainCast(RexNode expression) {
        return operation(expression) instanceof Operation.Cast cast
                && cast.modifiers().isEmpty();
    }

    public static boolean contains(RexNode expression, Predicate<RexNode> test) {
        if (test.test(expression)) {
            return true;
        }
        for (RexNode operand : operands(expression)) {
            if (contains(operand, test)) {
                return true;
            }
        }
        return false;
    }

    public static boolean contains(RexNode expression, Class<? extends Operation> kind) {
        return contains(expression, part -> kind.isInstance(operation(part)));
    }

    public static boolean readsRow(RexNode expression) {
        return contains(expression, RexInputRef.class::isInstance);
    }

    /** Replaces the largest parts for which a function gives something other than null. */
    public static RexNode replace(RexNode expression, Replacement replacement) {
        RexNode replaced = replacement.of(expression);
        if (replaced != null) {
            return replaced;
        }
        List<RexNode> operands = new ArrayList<>();
        operands(expression).forEach(operand -> operands.add(replace(operand, replacement)));
        return operands.isEmpty()
                ? expression
                : call(requireNonNull(operation(expression)), type(expression), operands);
    }

    /** Rewrites an expression over some columns as one over what those columns are computed from. */
    public static RexNode substitute(RexNode expression, List<RexNode> columns) {
        return replace(expression, part -> part instanceof RexInputRef column ? columns.get(column.getIndex()) : null);
    }

    public static ImmutableBitSet columnsRead(List<RexNode> expressions) {
        return RelOptUtil.InputFinder.bits(expressions, null);
    }

    public static ImmutableBitSet columnsRead(RexNode expression) {
        return RelOptUtil.InputFinder.bits(expression);
    }

    public static List<RexNode> conjuncts(RexNode condition) {
        return RelOptUtil.conjunctions(condition);
    }

    /** Returns the position of an expression in a list, to which it is added if it is new. */
    public static int register(List<RexNode> list, RexNode expression) {
        if (!list.contains(expression)) {
            list.add(expression);
        }
        return list.indexOf(expression);
    }

    @FunctionalInterface
    public interface Replacement {
        @Nullable
        RexNode of(RexNode part);
    }

    private static final class Opaque extends SqlFunction {
        private final Operation operation;

        Opaque(Operation operation) {
            super("OPAQUE", SqlKind.OTHER_FUNCTION, null, null, null, SqlFunctionCategory.USER_DEFINED_FUNCTION);
            this.operation = operation;
        }

        /** Calcite tells some expressions apart by their text, so the name has to differ as the operations do. */
        @Override
        public String getName() {
            return operation.toString();
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Opaque opaque && operation.equals(opaque.operation);
        }

        @Override
        public int hashCode() {
            return operation.hashCode();
        }
    }
}
