package io.cubeforest.service.relational.compile;

import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.RollupSource;
import io.cubeforest.service.relational.exec.Execution;
import io.cubeforest.service.relational.exec.ExpressionCompiler;
import io.cubeforest.service.relational.exec.Operator;
import io.cubeforest.service.relational.read.Declined;
import io.cubeforest.service.relational.read.ReadLog;
import io.cubeforest.service.types.Session;
import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.tree.Expr;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A plan that is ready to run, for any statement of its shape and on any thread. */
public final class CompiledPlan {
    /** Notes in a log what one part of the plan would read. */
    @FunctionalInterface
    interface Estimate {
        void note(Execution run, ReadLog log);
    }

    private final Operator root;
    private final List<Estimate> estimates;
    private final List<ExpressionCompiler.LiteralSlot> literalSlots;
    private final int slots;

    CompiledPlan(
            Operator root, List<Estimate> estimates, List<ExpressionCompiler.LiteralSlot> literalSlots, int slots) {
        this.root = root;
        this.estimates = estimates;
        this.literalSlots = literalSlots;
        this.slots = slots;
    }

    /** Begins a run. Every literal is read now, so a bad one is refused whether or not a row reaches it. */
    public Execution start(
            @Nullable RollupSource source,
            Budget budget,
            Session session,
            List<Expr.Literal> literals,
            List<@Nullable Object> parameters) {
        Execution run = new Execution(source, budget, session, parameters, slots);
        for (ExpressionCompiler.LiteralSlot wanted : literalSlots) {
            Expr.Literal literal = literals.get(wanted.index());
            try {
                run.slots[wanted.slot()] = literal.value() instanceof String text
                                && wanted.cast().isPresent()
                        ? wanted.cast().get().call(session, text)
                        : literal.value();
            } catch (SqlException e) {
                throw e.at(literal.at());
            }
        }
        return run;
    }

    public void run(Execution run, Consumer<@Nullable Object[]> sink) {
        reportingCause(() -> root.run(run, sink));
    }

    /** Gives the rows of EXPLAIN, whose columns are {@link ReadLog#columns}. */
    public void explain(Execution run, boolean analyzes, Consumer<@Nullable Object[]> sink) {
        ReadLog log = new ReadLog(analyzes);
        run.slots[ReadLog.SLOT] = log;
        if (analyzes) {
            run(run, row -> {});
        } else {
            reportingCause(() -> estimates.forEach(estimate -> estimate.note(run, log)));
        }
        log.writeTo(sink);
    }

    /** Where no other plan stands by, the error that made a read decline is the statement's. */
    private static void reportingCause(Runnable work) {
        try {
            work.run();
        } catch (Declined declined) {
            throw declined.getCause() instanceof SqlException cause ? cause : declined;
        }
    }
}
