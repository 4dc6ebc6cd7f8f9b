package io.cubeforest.service.relational.rollup;

import io.cubeforest.service.relational.algebra.Fallback;
import java.util.function.Function;
import org.apache.calcite.rel.RelNode;

/**
 * Lets a plan rely on what is known only when it runs, such as that a measure has no nulls, or that few of a level's values
 * pass a test. A second plan, which assumes nothing, then stands by.
 */
final class Assumptions {
    private final boolean allowed;
    private boolean made;

    private Assumptions(boolean allowed) {
        this.allowed = allowed;
    }

    static RelNode plan(Function<Assumptions, RelNode> planner) {
        Assumptions assumptions = new Assumptions(true);
        RelNode preferred = planner.apply(assumptions);
        return assumptions.made ? new Fallback(preferred, planner.apply(new Assumptions(false))) : preferred;
    }

    /** Tells whether an assumption may be made, and notes that one was. */
    boolean make() {
        made |= allowed;
        return allowed;
    }
}
