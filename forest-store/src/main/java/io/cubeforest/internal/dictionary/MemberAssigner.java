package io.cubeforest.internal.dictionary;

import io.cubeforest.internal.values.ValueColumn;
import io.cubeforest.internal.values.Values;
import java.util.Arrays;

/**
 * Turns one level's values into member ids for the writer. It remembers the ids that it gives out, so it must be
 * dropped if the segment that introduces them is.
 */
public final class MemberAssigner {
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
        byte[] bytes = values.bytes();
        for (int row = 0, rows = values.size(); row < rows; row++) {
            for (int which = 0; which < parents.length; which++) {
                parents[which] = parentIds[which][row];
            }
            int from = values.start(row);
            int to = values.end(row);
            int valueHash = Values.hash(bytes, from, to);
            int pathHash = valueHash + MemberPart.hashParents(parents) * 0x85ebca6b;
            int id = cache.get(pathHash, parents, bytes, from, to);
            if (id < 0) {
                byte[] value = Arrays.copyOfRange(bytes, from, to);
                id = known.find(value, valueHash, parents);
                id = id >= 0 ? id : added.add(value, parents);
                cache.put(pathHash, parents, value, id);
            }
            ids[row] = id;
        }
        return added;
    }
}
