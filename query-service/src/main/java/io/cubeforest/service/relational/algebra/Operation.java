package io.cubeforest.service.relational.algebra;

import io.cubeforest.service.functions.Aggregate;
import io.cubeforest.service.functions.Scalar;
import io.cubeforest.service.functions.SetFunction;
import io.cubeforest.sql.tree.Window;
import java.util.List;
import org.apache.calcite.rel.RelNode;
import org.jspecify.annotations.Nullable;

/** What a call in an expression does with its operands. Two calls are equal if these and their operands are. */
public sealed interface Operation {
    /** A value that every statement of this shape has. */
    record Constant(@Nullable Object value) implements Operation {}

    /** One of the statement's literals. Text is read as the call's type. */
    record Literal(int index) implements Operation {}

    record Parameter(int index) implements Operation {}

    /** A value that an enclosing operator sets before it runs this part of the plan. */
    record Outer(int slot) implements Operation {}

    record Call(Scalar function) implements Operation {}

    record Cast(List<Integer> modifiers) implements Operation {}

    /** A set-returning function, which only {@link Unnest} evaluates. */
    record SetCall(SetFunction function) implements Operation {}

    /** Compares its first operand with any or all elements of the second. */
    record Quantified(Scalar comparison, boolean all) implements Operation {}

    /** Runs a query, with each operand in the {@link Outer} slot at its position. */
    record Subquery(Gives gives, RelNode query, List<Integer> slots) implements Operation {}

    /** What a subquery's rows become. */
    enum Gives {
        VALUE,
        EXISTENCE,
        ARRAY,
        /** A list in which neither order nor repetition matters. */
        SET
    }

    /**
     * An aggregate. Its operands are the arguments, the sort keys, and then any weight.
     *
     * @param weighted whether a last operand says how often a row counts: a filter, or a number of events
     */
    record Aggregation(Aggregate function, boolean distinct, List<Direction> order, boolean weighted)
            implements Operation {
        public int arguments() {
            return function.signature().parameters().size();
        }
    }

    /**
     * A window function. Its operands are the arguments, any filter, the partition keys, the sort keys, and three for the
     * frame: the start's offset, the end's offset, and the key of a RANGE. In a RANGE an offset is added to the key already.
     *
     * @param aggregate what is computed over each frame, unless it is a function that only windows have
     */
    record Windowing(
            String name,
            @Nullable Aggregate aggregate,
            int arguments,
            boolean filtered,
            int partitionKeys,
            List<Direction> order,
            Window.Unit unit,
            Window.Side start,
            Window.Side end)
            implements Operation {}

    /** An aggregate of its one operand that can be taken over parts of a group, and then combined. */
    enum Total implements Operation {
        COUNT,
        SUM,
        MIN,
        MAX
    }

    /** The forms that are syntax in SQL, and not functions. */
    enum Form implements Operation {
        AND,
        OR,
        NOT,
        IS_NULL,
        IS_TRUE,
        NOT_DISTINCT,
        /** Conditions and their results in turn, and then the result otherwise. */
        CASE,
        COALESCE,
        GREATEST,
        LEAST,
        ARRAY,
        SUBSCRIPT,
        /** Tells whether a list of values is in a set of such lists. */
        ROW_IN,
        GROUPING
    }
}
