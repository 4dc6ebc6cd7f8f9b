package io.cubeforest.service.relational.algebra;

import io.cubeforest.rollup.Filter;
import java.util.List;
import org.apache.calcite.rex.RexNode;

/**
 * A condition on events that the store can apply, once the statement's constants are known. A constant is any expression
 * that reads no column.
 */
public sealed interface Restriction {
    record Junction(boolean all, List<Restriction> operands) implements Restriction {}

    /** Stands only around a {@link Compare}, an {@link In}, a {@link Like} or an {@link IsNull}. */
    record Not(Restriction operand) implements Restriction {}

    record Constant(RexNode condition) implements Restriction {}

    /** Compares a level with a constant, or any two {@link Formulas} if one reads more than levels. */
    record Compare(RexNode left, Filter.Operator operator, RexNode right) implements Restriction {}

    record In(int column, RexNode list) implements Restriction {}

    record Like(int column, RexNode pattern) implements Restriction {}

    record IsNull(int column) implements Restriction {}

    /** Compares a constant with a function of a day that never falls as the day rises, so it is a range of days. */
    record Days(int column, RexNode function, Filter.Operator operator, RexNode bound) implements Restriction {}

    /** Any condition on one level. It is tried on each of the level's values, and becomes a list of them. */
    record Members(int column, RexNode condition) implements Restriction {}
}
