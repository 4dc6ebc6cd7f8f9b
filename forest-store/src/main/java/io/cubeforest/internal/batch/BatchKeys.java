package io.cubeforest.internal.batch;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.TimeUnit;
import io.cubeforest.internal.dictionary.MemberAssigner;
import io.cubeforest.internal.dictionary.NewMembers;
import io.cubeforest.internal.disk.CheckedFile;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.SegmentWriter;
import io.cubeforest.internal.segment.TimeExtent;
import io.cubeforest.internal.values.TimeMembers;
import java.io.IOException;
import java.util.List;

/** Gives each row of a batch its key in every level. */
final class BatchKeys {
    private static final long CACHE_BYTES_MAX = 96L << 20;

    private final Cube cube;
    private final LevelOrder[] orders;
    private final MemberAssigner[] assigners;

    BatchKeys(Cube cube) {
        long plainLevels = Math.max(
                1, cube.levels().stream().filter(level -> level.unit() == null).count());
        this.cube = cube;
        this.orders = cube.levels().stream().map(level -> new LevelOrder()).toArray(LevelOrder[]::new);
        this.assigners = cube.levels().stream()
                .map(level -> new MemberAssigner(CACHE_BYTES_MAX / plainLevels))
                .toArray(MemberAssigner[]::new);
    }

    LevelOrder order(Level level) {
        return orders[level.index()];
    }

    /** Finds the keys, and records the new members and the times in the segment. */
    void resolve(Rows rows, List<Segment> earlier, SegmentWriter out) throws IOException {
        Crew.share(rows.size(), cube.dimensions(), (worker, dimension) -> resolve(dimension, rows, earlier, out));
    }

    private void resolve(Dimension dimension, Rows rows, List<Segment> earlier, SegmentWriter out) throws IOException {
        dimension.levels().forEach(level -> order(level).reserve(rows.size()));
        if (dimension.isTime()) {
            out.addTimes(dimension, resolveTimes(dimension, rows.hours(dimension.index()), rows.size()));
        } else {
            for (Level level : dimension.levels()) {
                int[][] parents = level.parents().stream()
                        .map(parent -> order(parent).keys)
                        .toArray(int[][]::new);
                NewMembers added = assigners[level.index()].assign(
                        rows.values(level), parents, Segment.members(earlier, level), order(level).keys);
                out.addMembers(level, added::write);
            }
            // A fault in reading the dictionaries is known only to the thread that met it.
            CheckedFile.confirmReads(earlier.stream().map(Segment::file).toList());
        }
        dimension.levels().forEach(level -> order(level).survey(rows.size()));
    }

    private TimeExtent resolveTimes(Dimension dimension, int[] hours, int rows) {
        int first = Integer.MAX_VALUE;
        int last = 0;
        for (int row = 0; row < rows; row++) {
            first = Math.min(first, hours[row]);
            last = Math.max(last, hours[row]);
        }
        int firstDay = first / 24;
        int days = last / 24 - firstDay + 1;
        for (Level level : dimension.levels()) {
            TimeMembers members = new TimeMembers(level);
            int[] keys = order(level).keys;
            if (members.unit() == TimeUnit.HOUR || days > rows) {
                for (int row = 0; row < rows; row++) {
                    keys[row] = members.key(hours[row]);
                }
            } else {
                // The calendar is consulted once for each day, not for each event.
                int[] keysByDay = new int[days];
                for (int day = 0; day < days; day++) {
                    keysByDay[day] = members.key((firstDay + day) * 24);
                }
                for (int row = 0; row < rows; row++) {
                    keys[row] = keysByDay[hours[row] / 24 - firstDay];
                }
            }
        }
        return new TimeExtent(first, last);
    }
}
