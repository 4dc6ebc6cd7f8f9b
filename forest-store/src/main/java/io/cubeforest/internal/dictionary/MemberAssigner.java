package io.cubeforest.internal.dictionary;

import io.cubeforest.internal.values.ValueColumn;

/**
 * Turns one level's values into member ids for the writer. It remembers the ids that it gives out, so it must be
 * dropped if the segment that introduces them is.
 */
public final class MemberAssigner {
    private MemberCache cache = new MemberCache();

    /** Returns the heap that the remembered members take. */
    public long cacheBytes() {
        return cache.bytes();
    }

    /** Starts remembering afresh, which is right only between batches. */
    public void clearCache() {
        cache = new MemberCache();
    }

    /**
     * Fills {@code ids} with each row's member, and returns those that {@code known} lacks.
     *
     * @param parentIds for each parent level, the member of each row
     */
    public NewMembers assign(ValueColumn values, int[][] parentIds, MemberDictionary known, int[] ids) {
        NewMembers added = new NewMembers(known, parentIds.length);
        MemberCacheKeys keys = new MemberCacheKeys(values, parentIds);
        int[] found = new int[MemberCacheKeys.SIZE_MAX];
        for (int first = 0, count; first < values.size(); first += count) {
            count = keys.read(first);
            cache.prefetch(keys);
            lookUp(keys, known, added, found);
            for (int row = 0; row < count; row++) {
                ids[first + row] = found[keys.changeOfRow[row]];
            }
        }
        return added;
    }

    private void lookUp(MemberCacheKeys keys, MemberDictionary known, NewMembers added, int[] found) {
        for (int change = 0; change < keys.changeCount; change++) {
            int id = cache.get(keys, change);
            found[change] = id >= 0 ? id : findOrAdd(keys, change, known, added);
        }
    }

    private int findOrAdd(MemberCacheKeys keys, int change, MemberDictionary known, NewMembers added) {
        byte[] value = keys.value(keys.changes[change]);
        int[] parents = keys.parents(keys.changes[change]);
        // While the cache has every member, one that it lacks is new; but another may have its value.
        boolean isNew = cache.size() == known.size() + added.size();
        int twin = isNew && parents.length == 0 ? -1 : known.search(value, id -> true);
        int id = twin < 0 || known.hasParents(twin, parents) ? twin : known.find(value, parents);
        id = id >= 0 ? id : added.add(value, parents, twin < 0 ? -1 : known.valueId(twin));
        cache.put(keys, change, id);
        return id;
    }
}
