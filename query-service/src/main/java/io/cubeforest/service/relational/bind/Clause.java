package io.cubeforest.service.relational.bind;

import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.sql.SqlState;
import org.apache.calcite.rex.RexNode;

/** Where an expression stands, and so which kinds of calls it may hold. */
record Clause(String name, boolean aggregates, boolean windows, boolean sets) {
    static final Clause SELECT = new Clause("SELECT", true, true, true);
    static final Clause HAVING = new Clause("HAVING", true, false, false);

    static Clause plain(String name) {
        return new Clause(name, false, false, false);
    }

    /** Checks a value that was bound in another clause. */
    void requireAllowed(RexNode value) {
        if (Grouping.hasAggregate(value)) {
            requireAggregates();
        }
        if (Terms.contains(value, Operation.Windowing.class)) {
            requireWindows();
        }
        if (Terms.contains(value, Operation.SetCall.class)) {
            requireSets();
        }
    }

    void requireAggregates() {
        if (!aggregates) {
            throw SqlState.GROUPING_ERROR.error("aggregate functions are not allowed in " + name);
        }
    }

    void requireWindows() {
        if (!windows) {
            throw SqlState.WINDOWING_ERROR.error("window functions are not allowed in " + name);
        }
    }

    void requireSets() {
        if (!sets) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("set-returning functions are not allowed in " + name);
        }
    }
}
