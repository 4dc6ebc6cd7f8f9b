package io.cubeforest.cli.store;

import io.cubeforest.cli.terminal.TableAnswer;
import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.query.Condition;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Query;
import io.cubeforest.query.Result;
import io.cubeforest.rollup.RollupSource;
import io.cubeforest.store.Erase;
import java.io.PrintWriter;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Shows what an erasure would remove, by the values of the columns that its condition names. */
final class ErasePreview {
    private static final int ROWS_MAX = 20;
    private static final int MEASURES_MAX = 4;

    private ErasePreview() {}

    static void print(RollupSource source, Condition where, Erase.Matches matches, PrintWriter out) {
        Cube cube = source.cube();
        Object all = Query.builder()
                .select(Expression.count())
                .build()
                .run(source)
                .rows()
                .get(0)
                .get(0);
        out.printf(
                "%s of %s %s.%n",
                Wording.count(matches.events()),
                Wording.counted((Long) Objects.requireNonNull(all), "event"),
                matches.events() == 1 ? "matches" : "match");
        if (matches.events() > 0) {
            Result largest = largestGroups(source, where, matches.columns());
            List<List<@Nullable Object>> rows = largest.rows();
            out.println();
            TableAnswer.print(new Result(largest.columns(), rows.subList(0, Math.min(ROWS_MAX, rows.size()))), out);
            out.println(rows.size() > ROWS_MAX ? "and more" + System.lineSeparator() : "");
        }
        if (Erase.isPermanent(cube)) {
            out.println("This cube takes changes and keeps no events, so it will also leave out all later events with"
                    + " the erased values.");
        } else if (cube.takesChanges()) {
            out.println("A row that is still at the source comes back with its next update, snapshot or export.");
        }
    }

    private static Result largestGroups(RollupSource source, Condition where, List<String> columns) {
        Query.Builder query = Query.builder()
                .where(where)
                .groupingSets(List.of(columns))
                .orderBy(Expression.count(), Query.Direction.DESCENDING)
                .limit(ROWS_MAX + 1);
        columns.forEach(column -> query.select(Expression.column(column)));
        Query counts = query.select(Expression.count(), "events").build();
        source.cube().measures().stream()
                .limit(MEASURES_MAX)
                .forEach(measure -> query.select(Expression.sum(measure.name())));
        try {
            return query.build().run(source);
        } catch (CubeforestException noSums) {
            return counts.run(source); // A query refuses a sum that would mislead, such as one of two currencies.
        }
    }
}
