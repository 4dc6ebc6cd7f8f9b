package io.cubeforest.query;

import io.cubeforest.rollup.PathChoice;
import io.cubeforest.rollup.ReadCounts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lays out a plan as a table, with a row for each path of each read. */
final class Explanation {
    private static final List<Column> ESTIMATES = List.of(
            Column.text("group_by"), Column.text("path"), Column.text("compatible"), Column.integer("estimated_cost"));
    private static final List<Column> READS =
            List.of(Column.integer("descents"), Column.integer("entries"), Column.integer("blocks"));

    private Explanation() {}

    static Result estimate(QueryPlan plan, BudgetTracker tracker) {
        List<List<@Nullable Object>> rows = new ArrayList<>();
        plan.reads().forEach(read -> rows.addAll(paths(plan, tracker, read)));
        return new Result(ESTIMATES, rows);
    }

    /** Reads are counted for a whole roll-up, so they stand in its first row and the columns still add up. */
    static Result measured(QueryPlan plan, BudgetTracker tracker, List<ReadCounts> reads) {
        List<List<@Nullable Object>> rows = new ArrayList<>();
        List<Read> planned = plan.reads();
        for (int i = 0; i < planned.size(); i++) {
            ReadCounts read = reads.get(i);
            List<@Nullable Object> counts = Arrays.asList(read.descents(), read.entries(), read.blocks());
            for (List<@Nullable Object> path : paths(plan, tracker, planned.get(i))) {
                List<@Nullable Object> row = new ArrayList<>(path);
                row.addAll(counts);
                rows.add(row);
                counts = Arrays.asList(new Object[READS.size()]);
            }
        }
        List<Column> columns = new ArrayList<>(ESTIMATES);
        columns.addAll(READS);
        return new Result(columns, rows);
    }

    private static List<List<@Nullable Object>> paths(QueryPlan plan, BudgetTracker tracker, Read read) {
        tracker.startRollup();
        String groupBy = read.describe();
        List<List<@Nullable Object>> rows = new ArrayList<>();
        for (PathChoice choice : read.explain(plan.hints(() -> Double.NEGATIVE_INFINITY), tracker.budget())) {
            rows.add(Arrays.asList(groupBy, choice.path(), choice.compatible() ? "yes" : "no", choice.estimatedCost()));
        }
        if (rows.isEmpty()) {
            rows.add(Arrays.asList(groupBy, null, null, 0L));
        }
        return rows;
    }
}
