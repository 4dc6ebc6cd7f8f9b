package io.cubeforest.internal.descent;

import io.cubeforest.cube.Measure;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.disk.CheckedFile;
import io.cubeforest.internal.group.Passes;
import io.cubeforest.internal.group.SortableGroups;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Groups;
import io.cubeforest.rollup.Rollup;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The groups of a pass over a forest that takes changes, unless more has been removed from one than it had. An extreme that may be a
 * removed event's is read from the events, when it is first asked for, together with the next ones that are in doubt.
 */
final class RemainingGroups implements SortableGroups, Passes.Keepable {
    private static final int RECOUNTED_MAX = 1 << 16;

    /** For up to this many groups the scan is narrowed to their members. */
    private static final int NARROWED_MAX = 256;

    private final Forest forest;
    private final Rollup rollup;
    private final Budget budget;
    private final GroupTotals totals;
    private final List<Measure> measures;

    /** For some groups, the least and then the greatest of each measure. */
    private final Map<Integer, @Nullable BigDecimal[]> recounted = new HashMap<>();

    RemainingGroups(Forest forest, Rollup rollup, Budget budget, GroupTotals totals) {
        this.forest = forest;
        this.rollup = rollup;
        this.budget = budget;
        this.totals = totals;
        this.measures = rollup.measures().stream().map(forest.cube()::measure).toList();
        for (int group = 0; group < totals.size(); group++) {
            if (!totals.sums().isPossible(totals.cell(group))) {
                throw overdrawn(group);
            }
        }
    }

    private CubeforestException overdrawn(int group) {
        String where = rollup.groupBy().isEmpty() ? "" : " for " + rollup.groupBy() + " = " + values(totals, group);
        return new CubeforestException(
                CubeforestException.Kind.CONFLICT,
                "the feed has removed events" + where
                        + " that it never added, so no answer is right. It must start with a"
                        + " snapshot of its table, and keep each row's changes in one partition; or set source.key, and rebuild");
    }

    private List<@Nullable Object> values(Groups source, int group) {
        @Nullable Object[] values = new Object[rollup.groupBy().size()];
        for (int level = 0; level < values.length; level++) {
            values[level] = source.value(group, level);
        }
        return Arrays.asList(values);
    }

    @Override
    public boolean sort() {
        recounted.clear();
        return totals.sort();
    }

    @Override
    public int size() {
        return totals.size();
    }

    @Override
    public @Nullable Object value(int group, int level) {
        return totals.value(group, level);
    }

    @Override
    public void valueHashes(int level, int from, int to, int[] hashes) {
        totals.valueHashes(level, from, to, hashes);
    }

    @Override
    public void approximateSums(int measure, int from, int to, double[] sums) {
        totals.approximateSums(measure, from, to, sums);
    }

    @Override
    public void keep() {
        totals.keep();
    }

    @Override
    public long count(int group) {
        return totals.count(group);
    }

    @Override
    public long count(int group, int measure) {
        return totals.count(group, measure);
    }

    @Override
    public @Nullable BigDecimal sum(int group, int measure) {
        return totals.sum(group, measure);
    }

    @Override
    public @Nullable BigDecimal min(int group, int measure) {
        BigDecimal stored = totals.min(group, measure);
        return isInDoubt(group, measure, true) ? recounted(group)[2 * measure] : stored;
    }

    @Override
    public @Nullable BigDecimal max(int group, int measure) {
        BigDecimal stored = totals.max(group, measure);
        return isInDoubt(group, measure, false) ? recounted(group)[2 * measure + 1] : stored;
    }

    private boolean isInDoubt(int group, int position, boolean least) {
        Measure measure = measures.get(position);
        return (least ? measure.keepsMin() : measure.keepsMax())
                && totals.sums().isInDoubt(totals.cell(group), measure, least);
    }

    private @Nullable BigDecimal[] recounted(int group) {
        if (!recounted.containsKey(group)) {
            recountFrom(group);
        }
        return Objects.requireNonNull(recounted.get(group));
    }

    private void recountFrom(int first) {
        Map<List<@Nullable Object>, Integer> wanted = new HashMap<>();
        for (int step = 0; step < size() && wanted.size() < RECOUNTED_MAX; step++) {
            int group = (first + step) % size();
            for (int measure = 0; measure < measures.size(); measure++) {
                if (isInDoubt(group, measure, true) || isInDoubt(group, measure, false)) {
                    wanted.put(values(this, group), group);
                    break;
                }
            }
        }
        recounted.clear();
        Filter filter = wanted.size() > NARROWED_MAX ? rollup.filter() : narrowed(wanted.keySet());
        new RollupReader(
                        forest,
                        new Rollup(filter, rollup.groupBy(), rollup.measures()),
                        budget,
                        RollupReader.Source.EVENTS)
                .read(scanned -> {
                    for (int found = 0; found < scanned.size(); found++) {
                        Integer group = wanted.get(values(scanned, found));
                        if (group != null) {
                            recounted.put(group, extremes(scanned, found));
                        }
                    }
                });
        CheckedFile.confirmReads(forest.segments().stream().map(Segment::file).toList());
    }

    private Filter narrowed(Set<List<@Nullable Object>> keys) {
        List<Filter> filters = new ArrayList<>(List.of(rollup.filter()));
        for (int level = 0; level < rollup.groupBy().size(); level++) {
            Set<@Nullable Object> members = new HashSet<>();
            for (List<@Nullable Object> key : keys) {
                members.add(key.get(level));
            }
            if (!members.contains(null)) {
                filters.add(new Filter.In(rollup.groupBy().get(level), new ArrayList<>(members)));
            }
        }
        return new Filter.And(filters);
    }

    private @Nullable BigDecimal[] extremes(Groups scanned, int group) {
        @Nullable BigDecimal[] extremes = new BigDecimal[2 * measures.size()];
        for (int i = 0; i < measures.size(); i++) {
            extremes[2 * i] = measures.get(i).keepsMin() ? scanned.min(group, i) : null;
            extremes[2 * i + 1] = measures.get(i).keepsMax() ? scanned.max(group, i) : null;
        }
        return extremes;
    }
}
