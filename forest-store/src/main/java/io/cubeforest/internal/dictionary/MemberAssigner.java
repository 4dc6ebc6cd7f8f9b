package io.cubeforest.internal.dictionary;

import io.cubeforest.internal.values.ValueColumn;
import io.cubeforest.internal.values.Values;

/**
 * Turns one level's values into member ids for the writer. It remembers the ids that it gives out, so it must be
 * dropped if the segment that introduces them is.
 */
public final class MemberAssigner {
    private static final int STRIDE = 128;

    private final int[] changedRows = new int[STRIDE];
    private final int[] valueHashes = new int[STRIDE];
    private final int[] pathHashes = new int[STRIDE];
    private final long cacheBytesMax;
    private MemberCache cache = new MemberCache();

    /** The cache passes its bound by at most one batch's members, and then starts afresh. */
    public MemberAssigner(long cacheBytesMax) {
        this.cacheBytesMax = cacheBytesMax;
    }

    /**
     * Fills {@code ids} with each row's member, and returns those that {@code known} lacks.
     *
     * @param parentIds for each parent level, the member of each row
     */
    public NewMembers assign(ValueColumn values, int[][] parentIds, Members known, int[] ids) {
        if (cache.bytes() > cacheBytesMax) {
            cache = new MemberCache();
        }
        NewMembers added = new NewMembers(known, parentIds.length);
        int[] parents = new int[parentIds.length];
        for (int first = 0; first < values.size(); first += STRIDE) {
            int end = Math.min(values.size(), first + STRIDE);
            int count = hashChanges(values, parentIds, first, end, parents);
            cache.prefetch(pathHashes, count);
            for (int i = 0; i < count; i++) {
                parentsOf(changedRows[i], parentIds, parents);
                int id = lookUp(i, values, parents, known, added);
                for (int row = changedRows[i]; row < (i + 1 < count ? changedRows[i + 1] : end); row++) {
                    ids[row] = id;
                }
            }
        }
        return added;
    }

    /** Lists the rows whose member is not that of the row before, as the lines of one order share their buyer. */
    private int hashChanges(ValueColumn values, int[][] parentIds, int first, int end, int[] parents) {
        int count = 0;
        for (int row = first; row < end; row++) {
            boolean repeats = row > first && values.repeats(row);
            for (int[] column : parentIds) {
                repeats = repeats && column[row] == column[row - 1];
            }
            if (!repeats) {
                parentsOf(row, parentIds, parents);
                valueHashes[count] = Values.hash(values.bytes(), values.start(row), values.end(row));
                pathHashes[count] = valueHashes[count] + MemberPart.hashParents(parents) * 0x85ebca6b;
                changedRows[count++] = row;
            }
        }
        return count;
    }

    private static void parentsOf(int row, int[][] parentIds, int[] parents) {
        for (int which = 0; which < parents.length; which++) {
            parents[which] = parentIds[which][row];
        }
    }

    private int lookUp(int change, ValueColumn values, int[] parents, Members known, NewMembers added) {
        int row = changedRows[change];
        int id = cache.get(pathHashes[change], parents, values.bytes(), values.start(row), values.end(row));
        if (id < 0) {
            byte[] value = values.copy(row);
            id = known.find(value, valueHashes[change], parents);
            id = id >= 0 ? id : added.add(value, parents);
            cache.put(pathHashes[change], parents, value, id);
        }
        return id;
    }
}
