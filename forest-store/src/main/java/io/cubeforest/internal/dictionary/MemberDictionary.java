package io.cubeforest.internal.dictionary;

import io.cubeforest.cube.Level;
import io.cubeforest.internal.disk.CheckedFile;
import io.cubeforest.internal.values.ValueCodec;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** All members of one plain level, read in place from the segments. Ids run from 0 in order of first use. */
public final class MemberDictionary {
    private final SegmentDictionary[] parts;
    private final int[] firstIds;
    private final int size;
    private final boolean sharesValues;

    /** Joins the parts of a store's segments, oldest first. */
    public MemberDictionary(List<SegmentDictionary> all) {
        this.parts = all.stream().filter(part -> part.extent().size() > 0).toArray(SegmentDictionary[]::new);
        this.firstIds = new int[parts.length];
        int next = 0;
        boolean shares = false;
        for (int i = 0; i < parts.length; i++) {
            if (parts[i].extent().firstId() != next) {
                throw parts[i].file().damaged("its members do not follow on from those of the segment before it");
            }
            firstIds[i] = next;
            next += parts[i].extent().size();
            shares |= parts[i].extent().shared() > 0;
        }
        this.size = next;
        this.sharesValues = shares;
    }

    public int size() {
        return size;
    }

    /** Tells whether any two members have the same value, under different parents. */
    public boolean sharesValues() {
        return sharesValues;
    }

    /** Returns the values in order, unless they are too many. The newest part keeps them, so they outlast most commits. */
    public @Nullable SortedMembers sorted(Level level) {
        if (size == 0 || size > SortedMembers.MEMBERS_MAX) {
            return null;
        }
        SegmentDictionary newest = parts[parts.length - 1];
        SortedMembers sorted = newest.sortedSoFar;
        if (sorted == null
                && Arrays.stream(parts).mapToLong(SegmentDictionary::bytes).sum() <= SortedMembers.BYTES_MAX) {
            sorted = new SortedMembers(this, level);
            CheckedFile.confirmReads(
                    Arrays.stream(parts).map(SegmentDictionary::file).toList());
            newest.sortedSoFar = sorted;
        }
        return sorted;
    }

    private SegmentDictionary part(int id) {
        if (parts.length == 1) {
            return parts[0];
        }
        int found = Arrays.binarySearch(firstIds, id);
        return parts[found >= 0 ? found : -found - 2];
    }

    /** Returns a member's encoded value. */
    public byte[] value(int id) {
        return part(id).value(id);
    }

    /** Replaces the first so many ids by {@link ValueCodec#hash} of their values. It is quickest if they ascend. */
    public void replaceByValueHashes(int[] ids, int count) {
        for (int i = 0; i < count; ) {
            SegmentDictionary part = part(ids[i]);
            int first = part.extent().firstId();
            int end = first + part.extent().size();
            do {
                ids[i] = part.valueHash(ids[i]);
            } while (++i < count && ids[i] >= first && ids[i] < end);
        }
    }

    /** Hands over the hash of each member's value. */
    void forEachHash(IntConsumer sink) {
        for (SegmentDictionary part : parts) {
            for (int slot = 0; slot < part.extent().size(); slot++) {
                sink.accept((int) (part.keyAt(slot) >> Integer.SIZE));
            }
        }
    }

    /** Returns the one member that stands for all with this member's value, which is what queries group by. */
    public int valueId(int id) {
        return sharesValues ? part(id).valueId(id) : id;
    }

    /** Returns a member's parent in the level's {@code which}th parent level. */
    public int parent(int id, int which) {
        return part(id).parent(id, which);
    }

    /** Offers the members with this encoded value until one is taken, and returns that one or -1. */
    public int search(byte[] value, IntPredicate taken) {
        int hash = ValueCodec.hash(value);
        return search(value, SegmentDictionary.indexKey(hash, 0), SegmentDictionary.indexKey(hash, -1), taken);
    }

    /** Returns the member with this encoded value and these parents, or -1. */
    public int find(byte[] value, int[] parents) {
        long key = SegmentDictionary.indexKey(
                ValueCodec.hash(value), SegmentDictionary.hashParents(parents, 0, parents.length));
        return search(value, key, key, id -> hasParents(id, parents));
    }

    boolean hasParents(int id, int[] parents) {
        for (int which = 0; which < parents.length; which++) {
            if (parent(id, which) != parents[which]) {
                return false;
            }
        }
        return true;
    }

    private int search(byte[] value, long firstKey, long lastKey, IntPredicate taken) {
        for (SegmentDictionary part : parts) {
            for (int slot = part.lowerBound(firstKey);
                    slot < part.extent().size() && part.keyAt(slot) <= lastKey;
                    slot++) {
                int id = part.idAt(slot);
                if (part.hasValue(id, value)) {
                    if (taken.test(id)) {
                        return id;
                    } else if (!sharesValues) {
                        return -1;
                    }
                }
            }
        }
        return -1;
    }
}
