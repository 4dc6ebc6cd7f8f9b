package io.cubeforest.cli.plan;

import io.cubeforest.cluster.partial.RollupCodec;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Groups;
import io.cubeforest.rollup.PathChoice;
import io.cubeforest.rollup.ReadCounts;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.rollup.RollupSource;
import io.cubeforest.schemas.node.v1.FilterTerm;
import io.cubeforest.service.engine.BufferedAnswer;
import io.cubeforest.service.plan.SqlStatement;
import io.cubeforest.service.plan.StatementParser;
import io.cubeforest.sql.Script;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the levels that SQL statements need, by running them on no events and noting the roll-ups they ask for. */
final class FrequentQueries {

    private FrequentQueries() {}

    /** Returns the levels of each distinct roll-up in a script. Messages call the script {@code origin}. */
    static List<Set<Level>> levels(Cube cube, String script, String origin) {
        Recorder recorder = new Recorder(cube, new LinkedHashSet<>());
        StatementParser parser = new StatementParser();
        for (Script.Part part : Script.split(script)) {
            try {
                SqlStatement statement = parser.parse(part.sql());
                statement
                        .bind(Collections.nCopies(statement.parameterCount(), null))
                        .plan(cube)
                        .read(recorder, Budget.DEFAULT, new BufferedAnswer());
            } catch (CubeforestException e) {
                throw new CubeforestException(
                        e.kind(), origin + ": " + part.relocate(String.valueOf(e.getMessage())), e);
            }
        }
        return List.copyOf(recorder.asked());
    }

    private record Recorder(Cube cube, Set<Set<Level>> asked) implements RollupSource {
        @Override
        public ReadCounts rollUp(Rollup rollup, Budget budget, Consumer<Groups> sink) {
            // Encoded, a filter is a flat list of terms, in which AND, OR and NOT have no level.
            Stream<String> filtered = RollupCodec.encode(rollup, null).getFilterList().stream()
                    .map(FilterTerm::getLevel)
                    .filter(level -> !level.isEmpty());
            asked.add(Stream.concat(rollup.groupBy().stream(), filtered)
                    .map(cube::level)
                    .collect(Collectors.toSet()));
            return ReadCounts.NONE;
        }

        @Override
        public List<PathChoice> explain(Rollup rollup, Budget budget) {
            return List.of();
        }
    }
}
