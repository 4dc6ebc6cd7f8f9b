package io.cubeforest.service.relational.rollup;

import static io.cubeforest.service.relational.rollup.Arithmetic.ONE;
import static io.cubeforest.service.relational.rollup.Arithmetic.ZERO;
import static io.cubeforest.service.relational.rollup.Arithmetic.coalesce;

import io.cubeforest.service.relational.algebra.Formulas;
import io.cubeforest.service.relational.algebra.Literals;
import io.cubeforest.service.relational.algebra.Operation.Total;
import io.cubeforest.service.relational.algebra.Terms;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * Groups one side of a join before it is joined. The rows of a group agree on all that the join's condition reads, so they
 * have the same partners. In the new join the other side comes first, and the groups' columns follow.
 */
final class JoinReduction extends Reduction {
    private final Literals literals;
    private final int first;
    private final int width;
    private final int otherWidth;

    /** Whether the join adds rows in which this side is null, each of which is one row with no totals. */
    private final boolean padded;

    /** Takes the left or the right side, of whose own columns some are {@code varying}. */
    JoinReduction(Join join, boolean left, ImmutableBitSet varying, Planning planning) {
        super(planning.algebra(), varying.shift(first(join, left)));
        this.literals = planning.literals();
        this.first = first(join, left);
        this.width = join.getInput(left ? 0 : 1).getRowType().getFieldCount();
        this.otherWidth = join.getRowType().getFieldCount() - width;
        this.padded = left
                ? join.getJoinType().generatesNullsOnLeft()
                : join.getJoinType().generatesNullsOnRight();
    }

    private static int first(Join join, boolean left) {
        return left ? 0 : join.getLeft().getRowType().getFieldCount();
    }

    /**
     * Only columns and their periods go below the join. Another expression could fail on a row that the join drops, or
     * not be null in a padded one.
     */
    @Override
    RexNode key(RexNode value) {
        return Terms.replace(value, part -> {
            if (part instanceof RexInputRef column && !isOwn(part)) {
                return Terms.column(column.getIndex() - (first == 0 ? width : 0), Terms.type(part));
            }
            boolean moves = part instanceof RexInputRef || (TimeGrain.use(part, literals) != null && isOwn(part));
            return moves ? column(part) : null;
        });
    }

    @Override
    @Nullable
    RexNode stored(RexNode total) {
        RexNode value = Terms.operands(total).get(0);
        if (!isOwn(value) || !Formulas.isFormula(value)) {
            return null;
        }
        return padded && Terms.operation(total) == Total.COUNT
                ? coalesce(column(total), Terms.readsRow(value) ? ZERO : ONE)
                : column(total);
    }

    private boolean isOwn(RexNode value) {
        return ImmutableBitSet.range(first, first + width).contains(Terms.columnsRead(value));
    }

    private RexNode column(RexNode keyOrTotal) {
        int position = Terms.register(columns, RexUtil.shift(keyOrTotal, -first));
        return Terms.column(otherWidth + position, Terms.type(keyOrTotal));
    }
}
