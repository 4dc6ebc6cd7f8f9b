package io.cubeforest.service.plan;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.query.Condition;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Query;
import io.cubeforest.query.QueryException;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.RollupSource;
import io.cubeforest.sql.ErrorPositions;
import io.cubeforest.sql.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Remembers where each part of a query was written, to give a position to errors that are found later. */
final class SourceMap {
    private static final int PROBES_MAX = 32;

    private record Origin(Object part, int start) {}

    private final ErrorPositions positions;
    private final List<Origin> origins = new ArrayList<>();

    SourceMap(ErrorPositions positions) {
        this.positions = positions;
    }

    <T> T record(Token first, T part) {
        origins.add(new Origin(part, first.start()));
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

    private CubeforestException at(Origin origin, CubeforestException failure) {
        return new CubeforestException(
                failure.kind(), positions.prefixed(origin.start(), String.valueOf(failure.getMessage())));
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
