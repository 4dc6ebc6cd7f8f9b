package io.cubeforest.service.relational.compile;

import io.cubeforest.service.relational.algebra.CubeRead;
import io.cubeforest.service.relational.algebra.CubeScan;
import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.service.relational.algebra.Operation.Form;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.relational.exec.ExpressionCompiler;
import io.cubeforest.service.relational.exec.HashJoin;
import io.cubeforest.service.relational.exec.Operator;
import io.cubeforest.service.types.SqlType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/** Chooses a join's keys, and which of its sides is held in memory. */
final class JoinCompiler {
    private record Equality(RexNode left, RexNode right, boolean nullsMatch) {}

    private final PlanCompiler compiler;
    private final Join join;
    private final int leftWidth;

    JoinCompiler(PlanCompiler compiler, Join join) {
        this.compiler = compiler;
        this.join = join;
        this.leftWidth = join.getLeft().getRowType().getFieldCount();
    }

    Operator compile(Demand demand) {
        // Events and their groups are the many rows, so the other side is held.
        boolean holdsLeft = streamsEvents(join.getRight()) && !streamsEvents(join.getLeft());
        List<RexNode> rest = new ArrayList<>();
        List<HashJoin.Key> keys = new ArrayList<>();
        Map<Integer, Integer> partners = new HashMap<>();
        for (RexNode conjunct : Terms.conjuncts(join.getCondition())) {
            Equality equality = equality(conjunct);
            if (equality == null) {
                rest.add(conjunct);
                continue;
            }
            RexNode streamed = holdsLeft ? equality.right() : equality.left();
            int slot = compiler.algebra.newSlot();
            Demand.source(streamed, partners, slot);
            keys.add(new HashJoin.Key(
                    compiler.expressions.compile(holdsLeft ? equality.left() : equality.right()),
                    compiler.expressions.compile(streamed),
                    equality.nullsMatch(),
                    slot));
        }
        Demand both = demand.with(List.of(join.getCondition()));
        return new HashJoin(
                side(holdsLeft, both, Map.of()),
                side(!holdsLeft, both, partners),
                holdsLeft,
                keys,
                compiler.expressions.compile(Terms.call(Form.AND, SqlType.BOOL, rest)));
    }

    private HashJoin.Side side(boolean left, Demand both, Map<Integer, Integer> partners) {
        JoinRelType type = left ? join.getJoinType() : join.getJoinType().swap();
        RelNode input = join.getInput(left ? 0 : 1);
        int width = input.getRowType().getFieldCount();
        Demand own = left ? both.within(0, width) : both.within(leftWidth, leftWidth + width);
        // Leaving a row out must not pad its partners with nulls, nor lose a row that needs no partner.
        Map<Integer, Integer> among = new HashMap<>(type.generatesNullsOnLeft() ? Map.of() : own.among());
        among.putAll(type.generatesNullsOnRight() ? Map.of() : partners);
        return new HashJoin.Side(
                compiler.compile(input, new Demand(own.columns(), among)), width, type.generatesNullsOnRight());
    }

    private static boolean streamsEvents(RelNode relation) {
        return relation instanceof CubeScan
                || relation instanceof CubeRead
                || (!(relation instanceof Aggregate || relation instanceof Sort)
                        && relation.getInputs().stream().anyMatch(JoinCompiler::streamsEvents));
    }

    private @Nullable Equality equality(RexNode condition) {
        Operation operation = Terms.operation(condition);
        List<RexNode> operands = Terms.operands(condition);
        if (operation == Form.OR && operands.size() == 2) {
            // Tableau spells IS NOT DISTINCT FROM as a = b OR (a IS NULL AND b IS NULL).
            Equality plain = equality(operands.get(0));
            return plain != null && areBothNull(operands.get(1), Terms.operands(operands.get(0)))
                    ? new Equality(plain.left(), plain.right(), true)
                    : null;
        }
        boolean nullsMatch = operation == Form.NOT_DISTINCT;
        if (!nullsMatch
                && !(operation instanceof Operation.Call call && ExpressionCompiler.isHashable(call.function()))) {
            return null;
        }
        for (int first = 0; first < 2; first++) {
            ImmutableBitSet left = Terms.columnsRead(operands.get(first));
            ImmutableBitSet right = Terms.columnsRead(operands.get(1 - first));
            if (!left.isEmpty() && left.length() <= leftWidth && right.nextSetBit(0) >= leftWidth) {
                return new Equality(
                        operands.get(first), RexUtil.shift(operands.get(1 - first), -leftWidth), nullsMatch);
            }
        }
        return null;
    }

    private static boolean areBothNull(RexNode condition, List<RexNode> values) {
        return Set.copyOf(Terms.conjuncts(condition))
                .equals(values.stream()
                        .map(value -> Terms.call(Form.IS_NULL, SqlType.BOOL, value))
                        .collect(Collectors.toSet()));
    }
}
