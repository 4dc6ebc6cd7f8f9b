package io.cubeforest.internal.dictionary;

import io.cubeforest.internal.values.ValueColumn;
import org.jspecify.annotations.Nullable;

/**
 * Turns one level's values into member ids for the writer. It remembers the ids that it gives out, so it must be
 * dropped if the segment that introduces them is.
 */
public final class MemberAssigner {
    /** How many members' hashes are read into a filter in the time that one value is sought. */
    private static final int MEMBERS_PER_SEARCH = 64;

    private MemberCache cache = new MemberCache();
    private @Nullable ValueFilter filter;

    /** The searches that found nothing. Once they have cost as much as a filter would, it is made. */
    private long vainSearches;

    /** Returns the heap that the remembered members take. */
    public long cacheBytes() {
        return cache.bytes();
    }

    /** Starts remembering afresh, which is right only between batches. */
    public void clearCache() {
        cache = new MemberCache();
    }

    /**
     * Fills {@code ids} with the member of each row from {@code from} on, and returns those that {@code known} lacks.
     *
     * @param parentIds for each parent level, the member of each row
     */
    public NewMembers assign(ValueColumn values, int from, int[][] parentIds, MemberDictionary known, int[] ids) {
        if (filter != null && !filter.serves(known.size())) {
            filter = new ValueFilter(known);
        }
        NewMembers added = new NewMembers(known, parentIds.length);
        MemberCacheKeys keys = new MemberCacheKeys(values, parentIds);
        int[] found = new int[MemberCacheKeys.SIZE_MAX];
        for (int first = from, count; first < values.size(); first += count) {
            count = keys.read(first);
            if (filter == null && vainSearches > known.size() / MEMBERS_PER_SEARCH) {
                filter = new ValueFilter(known);
            }
            cache.prefetch(keys);
            lookUp(keys, known, added, found);
            for (int row = 0; row < count; row++) {
                ids[first + row] = found[keys.changeOfRow[row]];
            }
        }
        if (filter != null) {
            added.forEachHash(filter::add);
        }
        return added;
    }

    private void lookUp(MemberCacheKeys keys, MemberDictionary known, NewMembers added, int[] found) {
        int misses = 0;
        for (int change = 0; change < keys.changeCount; change++) {
            found[change] = cache.get(keys, change);
            misses += found[change] >>> 31;
        }
        if (misses > 0) {
            lookUpMissing(keys, known, added, found);
        }
    }

    private void lookUpMissing(MemberCacheKeys keys, MemberDictionary known, NewMembers added, int[] found) {
        int[] hashes = new int[keys.changeCount];
        for (int change = 0; change < hashes.length; change++) {
            hashes[change] = found[change] < 0 ? keys.valueHash(keys.changes[change]) : 0;
        }
        // In a loop of their own, the filter's cache misses overlap.
        boolean[] mayBeKnown = new boolean[hashes.length];
        for (int change = 0; change < hashes.length; change++) {
            mayBeKnown[change] = filter == null || filter.mayHave(hashes[change]);
        }
        for (int change = 0; change < hashes.length; change++) {
            // An earlier row may have added it since.
            found[change] = found[change] >= 0 ? found[change] : cache.get(keys, change);
            if (found[change] < 0) {
                found[change] = findOrAdd(keys, keys.changes[change], hashes[change], mayBeKnown[change], known, added);
                cache.put(keys, change, found[change]);
            }
        }
    }

    private int findOrAdd(
            MemberCacheKeys keys, int row, int hash, boolean mayBeKnown, MemberDictionary known, NewMembers added) {
        byte[] value = keys.value(row);
        int[] parents = keys.parents(row);
        // While the cache has every member, one that it lacks is new; but another may have its value.
        boolean isNew = cache.size() == known.size() + added.size();
        int twin = -1;
        if (mayBeKnown && !(isNew && parents.length == 0)) {
            twin = known.search(value, id -> true);
            vainSearches += twin < 0 ? 1 : 0;
        }
        int id = twin < 0 || known.hasParents(twin, parents) ? twin : known.find(value, parents);
        return id >= 0 ? id : added.add(value, hash, parents, twin < 0 ? -1 : known.valueId(twin));
    }
}
