package io.cubeforest.internal.batch;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.TimeUnit;
import io.cubeforest.internal.dictionary.MemberAssigner;
import io.cubeforest.internal.dictionary.NewMembers;
import io.cubeforest.internal.disk.CheckedFile;
import io.cubeforest.internal.parallel.ParallelRunner;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.SegmentWriter;
import io.cubeforest.internal.segment.TimeRange;
import io.cubeforest.internal.values.TimeMembers;
import io.cubeforest.internal.values.ValueColumn;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Gives each row of a batch its key in every level. */
final class BatchKeys {
    private static final long CACHE_BYTES_MAX = 96L << 20;

    private final List<Dimension> costliestFirst;
    private final LevelKeys[] levelKeys;
    private final MemberAssigner[] assigners;
    private final Map<List<Level>, SpineOrder> orders = new HashMap<>();

    BatchKeys(Cube cube) {
        this.costliestFirst = cube.dimensions().stream()
                .sorted(Comparator.comparingInt(dimension ->
                        dimension.isTime() ? 0 : -dimension.levels().size()))
                .toList();
        this.levelKeys = cube.levels().stream().map(level -> new LevelKeys()).toArray(LevelKeys[]::new);
        this.assigners =
                cube.levels().stream().map(level -> new MemberAssigner()).toArray(MemberAssigner[]::new);
    }

    LevelKeys of(Level level) {
        return levelKeys[level.index()];
    }

    List<LevelKeys> of(List<Level> levels) {
        return levels.stream().map(this::of).toList();
    }

    /** Returns the order that all spines ending in these levels share. Each is as long as a batch, so there are few. */
    synchronized Optional<SpineOrder> sharedOrder(List<Level> levels) {
        if (orders.size() < 2 * levelKeys.length) {
            orders.computeIfAbsent(levels, unused -> new SpineOrder());
        }
        return Optional.ofNullable(orders.get(levels));
    }

    /** Finds the keys, and records the new members and the times in the segment. */
    void resolve(BatchColumns rows, List<Segment> earlier, SegmentWriter out, ParallelRunner runner)
            throws IOException {
        orders.values().forEach(SpineOrder::forget);
        trimCaches();
        runner.share(costliestFirst, (worker, dimension) -> resolve(dimension, rows, earlier, out));
    }

    /** Records where each level's ids go on, in a segment without rows. */
    void addNoMembers(List<Segment> earlier, SegmentWriter out) throws IOException {
        for (Dimension dimension : costliestFirst) {
            if (!dimension.isTime()) {
                for (Level level : dimension.levels()) {
                    int[][] parents = new int[level.parents().size()][0];
                    NewMembers none = assigners[level.index()].assign(
                            new ValueColumn(), 0, parents, Segment.members(earlier, level), new int[0]);
                    out.addMembers(level, none::write);
                }
            }
        }
    }

    /** The caches pass their bound by at most one batch's members, and then the largest starts afresh. */
    private void trimCaches() {
        while (Arrays.stream(assigners).mapToLong(MemberAssigner::cacheBytes).sum() > CACHE_BYTES_MAX) {
            Collections.max(Arrays.asList(assigners), Comparator.comparingLong(MemberAssigner::cacheBytes))
                    .clearCache();
        }
    }

    private void resolve(Dimension dimension, BatchColumns rows, List<Segment> earlier, SegmentWriter out)
            throws IOException {
        dimension.levels().forEach(level -> of(level).reserve(rows.size()));
        if (dimension.isTime()) {
            out.addTimes(dimension, resolveTimes(dimension, rows.hours(dimension.index()), rows.size()));
        } else {
            for (Level level : dimension.levels()) {
                int[][] parents =
                        level.parents().stream().map(parent -> of(parent).keys).toArray(int[][]::new);
                System.arraycopy(rows.ids(level), 0, of(level).keys, 0, rows.rowsById());
                NewMembers added = assigners[level.index()].assign(
                        rows.values(level), rows.rowsById(), parents, Segment.members(earlier, level), of(level).keys);
                out.addMembers(level, added::write);
                of(level).range = KeyRange.of(of(level).keys, rows.size());
            }
            // A fault in reading the dictionaries is known only to the thread that met it.
            CheckedFile.confirmReads(earlier.stream().map(Segment::file).toList());
        }
    }

    private TimeRange resolveTimes(Dimension dimension, int[] hours, int rows) {
        KeyRange range = KeyRange.of(hours, rows);
        int first = range.least();
        int last = range.most();
        int firstDay = first / 24;
        int days = last / 24 - firstDay + 1;
        for (Level level : dimension.levels()) {
            TimeMembers members = new TimeMembers(level);
            int[] keys = of(level).keys;
            of(level).range = new KeyRange(members.key(first), members.key(last));
            if (level.unit() == TimeUnit.HOUR || days > rows) {
                for (int row = 0; row < rows; row++) {
                    keys[row] = members.key(hours[row]);
                }
            } else {
                // The calendar is consulted once for each day, not for each event.
                int[] keysByDay = new int[days];
                for (int day = 0; day < days; day++) {
                    keysByDay[day] = members.key((firstDay + day) * 24);
                }
                lookUpDays(hours, rows, firstDay, keysByDay, keys);
            }
        }
        return new TimeRange(first, last);
    }

    private static void lookUpDays(int[] hours, int rows, int firstDay, int[] keysByDay, int[] keys) {
        for (int row = 0; row < rows; row++) {
            keys[row] = keysByDay[hours[row] / 24 - firstDay];
        }
    }
}
