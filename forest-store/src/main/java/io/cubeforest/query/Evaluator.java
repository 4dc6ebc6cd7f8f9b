package io.cubeforest.query;

import io.cubeforest.internal.values.HeapSizes;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Groups;
import io.cubeforest.rollup.ReadCounts;
import io.cubeforest.rollup.ReadHints;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs a plan once: for each grouping set, a finer read for each value that splits its groups and then the set's own. */
final class Evaluator {
    private final QueryPlan plan;
    private final Projection projection;
    private final Budget budget;
    private final BudgetTracker tracker;
    private final List<ReadCounts> reads = new ArrayList<>();

    Evaluator(QueryPlan plan, Budget budget) {
        this.plan = plan;
        this.projection = plan.projection;
        this.budget = budget;
        this.tracker = new BudgetTracker(budget);
    }

    void run(RowSink sink) {
        sink.columns(projection.columns);
        evaluate(sink::row);
    }

    Result collect() {
        List<List<@Nullable Object>> rows = new ArrayList<>();
        evaluate(row -> {
            tracker.keep(HeapSizes.row(row));
            rows.add(row);
        });
        return new Result(projection.columns, rows);
    }

    /** Drops the rows, and returns what was read for each of {@link QueryPlan#reads}. */
    List<ReadCounts> measure() {
        evaluate(row -> {});
        return reads;
    }

    private void evaluate(Consumer<List<@Nullable Object>> sink) {
        if (projection.sets.size() > 1 && !plan.source.cube().forest().trees().isEmpty()) {
            // A set that hand-written trees cannot answer is refused before another set's rows have gone out.
            Explanation.estimate(plan, tracker);
        }
        MeasureRules.requireOneCurrency(plan, tracker);
        RowOutput output = new RowOutput(plan, tracker, sink);
        for (List<Expression> set : projection.sets) {
            Map<List<@Nullable Object>, ValueTotals[]> totals =
                    projection.splits.isEmpty() ? Map.of() : new HashMap<>();
            long totalsBytes = 0;
            for (int slot = 0; slot < projection.splits.size(); slot++) {
                totalsBytes += gather(set, slot, totals);
            }
            GroupCursor group = new GroupCursor(projection.slots(set), set.size(), totals);
            read(plan.read(set), plan.hints(output::floor), groups -> output.add(groups, group));
            if (set.isEmpty() && !group.hasMoved()) {
                output.add(group);
            }
            tracker.keep(-totalsBytes);
        }
        output.finish();
    }

    /**
     * Folds a split's values into their groups, and returns the heap that this took. A read gives each pair of
     * group and value once, so counting distinct values needs no set of them.
     */
    private long gather(List<Expression> set, int slot, Map<List<@Nullable Object>, ValueTotals[]> totals) {
        Expression split = projection.splits.get(slot).value();
        int valueAt = set.contains(split) ? set.indexOf(split) : set.size();
        long before = tracker.keptBytes();
        read(plan.finerRead(set, split), ReadHints.SUMS, groups -> {
            for (int index = 0; index < groups.size(); index++) {
                tracker.work(set.size() + 1);
                Object value = groups.value(index, valueAt);
                if (value != null) {
                    ValueTotals own =
                            totals.computeIfAbsent(GroupCursor.key(groups, index, set.size()), this::newTotals)[slot];
                    long bytes = own.heapBytes();
                    own.add(value, groups.count(index));
                    tracker.keep(own.heapBytes() - bytes);
                }
            }
        });
        return tracker.keptBytes() - before;
    }

    private ValueTotals[] newTotals(List<@Nullable Object> key) {
        ValueTotals[] totals = new ValueTotals[projection.splits.size()];
        Arrays.setAll(
                totals, slot -> new ValueTotals(projection.splits.get(slot).ranked()));
        tracker.keep(HeapSizes.row(key)
                + Arrays.stream(totals).mapToLong(ValueTotals::heapBytes).sum());
        return totals;
    }

    private void read(Read read, ReadHints hints, Consumer<Groups> sink) {
        tracker.startRollup();
        reads.add(read.run(hints, budget, sink));
    }
}
