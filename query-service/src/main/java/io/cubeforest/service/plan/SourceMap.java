package io.cubeforest.service.plan;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.query.Condition;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Query;
import io.cubeforest.query.QueryException;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.RollupSource;
import io.cubeforest.sql.tree.Expr;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Remembers where each part of a query was written, to give a position to errors that are found later. */
final class SourceMap {
    private static final int PROBES_MAX = 32;

    private record Origin(Object part, Expr node) {}

    private final String text;
    private final List<Origin> origins = new ArrayList<>();

    SourceMap(String text) {
        this.text = text;
    }

    <T> T record(Expr node, T part) {
        origins.add(new Origin(part, node));
        return part;
    }

    @SuppressWarnings("ReferenceEquality") // Equal parts may be written in several places, and only one was refused.
    CubeforestException locate(CubeforestException failure, RollupSource source) {
        Stream<Origin> refused = Stream.empty();
        if (failure instanceof QueryException refusal) {
            refused = origins.stream().filter(origin -> origin.part() == refusal.part());
        } else if (failure.kind() == CubeforestException.Kind.INVALID) {
            // The source refused a literal. Its comparison is the one that fails in the same way on its own.
            refused = origins.stream()
                    .filter(origin -> origin.part() instanceof Condition)
                    .limit(PROBES_MAX)
                    .filter(origin -> failsAlike((Condition) origin.part(), failure, source));
        }
        return refused.findFirst().map(origin -> at(origin, failure)).orElse(failure);
    }

    /** Returns where a node begins, which for an infix operator is at its left operand. */
    static int start(Expr node) {
        return node instanceof Expr.Operator operator
                ? Math.min(node.at(), start(operator.operands().get(0)))
                : node.at();
    }

    private CubeforestException at(Origin origin, CubeforestException failure) {
        String message = Refusals.invalid(start(origin.node()), String.valueOf(failure.getMessage()))
                .describe(text);
        return new CubeforestException(failure.kind(), message);
    }

    private static boolean failsAlike(Condition test, CubeforestException failure, RollupSource source) {
        try {
            Query.builder().select(Expression.count()).where(test).build().explain(source, Budget.DEFAULT);
            return false;
        } catch (CubeforestException e) {
            return Objects.equals(e.getMessage(), failure.getMessage());
        }
    }
}
