package io.cubeforest.service.relational.algebra;

import io.cubeforest.sql.tree.Expr;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.calcite.rex.RexNode;
import org.jspecify.annotations.Nullable;

/**
 * A statement's literals while it is planned. A plan refers to them by position, and so serves every statement of its
 * shape that agrees on which of them are equal and on those that were {@link #pin pinned}.
 */
public final class Literals {
    private final List<Expr.Literal> all;
    private final List<Integer> firstEqual;
    private final Map<Integer, @Nullable Object> pinned = new HashMap<>();

    public Literals(List<Expr.Literal> all) {
        this.all = all;
        this.firstEqual = new ArrayList<>(all.size());
        Map<@Nullable Object, Integer> seen = new HashMap<>();
        all.forEach(literal -> firstEqual.add(seen.computeIfAbsent(literal.value(), value -> firstEqual.size())));
    }

    /** Returns, for each literal, the position of the first that equals it, which stands for both in the plan. */
    public List<Integer> firstEqual() {
        return firstEqual;
    }

    /** Returns a literal's value, on which the plan then depends. */
    public @Nullable Object pin(int index) {
        pinned.put(index, all.get(index).value());
        return all.get(index).value();
    }

    /** Returns the value of an expression that is just a literal, on which the plan then depends, or else null. */
    public @Nullable Object pin(RexNode expression) {
        Operation operation = Terms.operation(expression);
        if (operation instanceof Operation.Literal literal) {
            return pin(literal.index());
        }
        return operation instanceof Operation.Constant constant ? constant.value() : null;
    }

    public Map<Integer, @Nullable Object> pinned() {
        return pinned;
    }
}
