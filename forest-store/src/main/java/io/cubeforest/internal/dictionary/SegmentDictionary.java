package io.cubeforest.internal.dictionary;

import io.cubeforest.internal.disk.CheckedFile;
import io.cubeforest.internal.disk.CheckedOutput;
import io.cubeforest.internal.values.ValueCodec;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The members of one level that one segment introduced: consecutive ids, with their values, their records and an
 * index. The index is sorted by the hash of the value and then of the parents, so it serves a filter's look-up by
 * value as well as the writer's by whole path.
 */
public final class SegmentDictionary {
    /** The bytes that {@link Extent#write} takes. */
    public static final int EXTENT_BYTES = 3 * Integer.BYTES + 2 * Long.BYTES;

    private static final int INDEX_BYTES = Long.BYTES + Integer.BYTES;
    private static final int VALUE_ID = Long.BYTES;
    private static final int PARENTS = VALUE_ID + Integer.BYTES;
    private static final int FENCE_BITS = 8;
    private static final int PREFETCHED_SLOTS = 32;
    private static final int HASHES_CACHED_MAX = 1 << 21;

    private final CheckedFile file;
    private final Extent extent;
    private final int recordBytes;
    private final long indexOffset;
    private volatile int @Nullable [] valueHashes;

    /**
     * For each of some even ranges of hashes: one more than its first slot, or 0 until that is needed. They only guide a
     * search, so threads may race to fill them.
     */
    private int @Nullable [] fences;

    /** Its members and all before them, once {@link MemberDictionary#sorted} has been asked. */
    volatile @Nullable SortedMembers sortedSoFar;

    /**
     * Where a part lies in its file.
     *
     * @param shared how many of its members have the value of another member, under other parents
     */
    public record Extent(int firstId, int size, int shared, long valuesOffset, long recordsOffset) {
        public static final Extent EMPTY = new Extent(0, 0, 0, 0, 0);

        public void write(CheckedOutput out) throws IOException {
            out.reserve(EXTENT_BYTES)
                    .putInt(firstId)
                    .putInt(size)
                    .putInt(shared)
                    .putLong(valuesOffset)
                    .putLong(recordsOffset);
        }
    }

    /** Opens the part whose extent is written at this offset. */
    public SegmentDictionary(CheckedFile file, long at, int parents) {
        this.file = file;
        this.extent = new Extent(
                file.getInt(at),
                file.getInt(at + 4),
                file.getInt(at + 8),
                file.getLong(at + 12),
                file.getLong(at + 20));
        this.recordBytes = PARENTS + parents * Integer.BYTES;
        this.indexOffset = extent.recordsOffset() + (long) extent.size() * recordBytes;
    }

    static long indexKey(int valueHash, int parentsHash) {
        return (long) valueHash << 32 | Integer.toUnsignedLong(parentsHash);
    }

    static int hashParents(int[] parents, int from, int to) {
        int hash = 0;
        for (int i = from; i < to; i++) {
            hash = hash * 0x9e3779b1 + parents[i];
        }
        return hash;
    }

    public Extent extent() {
        return extent;
    }

    /** Returns the bytes that its values, records and index take. */
    public long bytes() {
        return indexOffset + (long) extent.size() * INDEX_BYTES - extent.valuesOffset();
    }

    CheckedFile file() {
        return file;
    }

    private long record(int id) {
        return extent.recordsOffset() + (long) (id - extent.firstId()) * recordBytes;
    }

    /** Tells whether a member has this encoded value. Where values are of like length, it is fetched beside its record. */
    boolean hasValue(int id, byte[] value) {
        long valueBytes = extent.recordsOffset() - extent.valuesOffset();
        long guess =
                extent.valuesOffset() + (long) ((double) (id - extent.firstId()) * (double) valueBytes / extent.size());
        file.prefetch(guess, Math.max(1, (int) Math.min(value.length, extent.recordsOffset() - guess)));
        return Arrays.equals(value(id), value);
    }

    byte[] value(int id) {
        long start = id == extent.firstId() ? 0 : file.getLong(record(id - 1));
        return file.getBytes(extent.valuesOffset() + start, (int) (file.getLong(record(id)) - start));
    }

    /** Returns the hash of a member's value. The first call copies all of them out of the index, if they are few enough. */
    int valueHash(int id) {
        int[] hashes = valueHashes;
        if (hashes == null) {
            if (extent.size() > HASHES_CACHED_MAX) {
                return ValueCodec.hash(value(id));
            }
            hashes = new int[extent.size()];
            for (int slot = 0; slot < hashes.length; slot++) {
                hashes[idAt(slot) - extent.firstId()] = (int) (keyAt(slot) >> Integer.SIZE);
            }
            CheckedFile.confirmReads(List.of(file));
            valueHashes = hashes;
        }
        return hashes[id - extent.firstId()];
    }

    int valueId(int id) {
        return file.getInt(record(id) + VALUE_ID);
    }

    int parent(int id, int which) {
        return file.getInt(record(id) + PARENTS + (long) which * Integer.BYTES);
    }

    long keyAt(int slot) {
        return file.getLong(indexOffset + (long) slot * INDEX_BYTES);
    }

    int idAt(int slot) {
        return file.getInt(indexOffset + (long) slot * INDEX_BYTES + Long.BYTES);
    }

    /** Returns the first slot of the index whose key is at least this. */
    int lowerBound(long key) {
        int size = extent.size();
        // Hashes are spread evenly, so a guess by proportion lands near the slot, and one between two fences next to
        // it.
        long place = (key >> 32) - Integer.MIN_VALUE;
        int slot = (int) ((place * size) >>> 32);
        if (size > 1 << FENCE_BITS) {
            int range = (int) (place >>> (32 - FENCE_BITS));
            int first = fence(range);
            slot = first + (int) ((((place << FENCE_BITS) & 0xffffffffL) * (fence(range + 1) - first)) >> 32);
            int from = Math.max(0, Math.min(size - PREFETCHED_SLOTS, slot - PREFETCHED_SLOTS / 2));
            file.prefetch(indexOffset + (long) from * INDEX_BYTES, PREFETCHED_SLOTS * INDEX_BYTES);
        }
        return lowerBound(key, corrected(key, Math.max(0, Math.min(size - 1, slot))));
    }

    private int fence(int range) {
        int[] known = fences;
        if (known == null) {
            known = new int[(1 << FENCE_BITS) + 1];
            known[1 << FENCE_BITS] = extent.size() + 1;
            fences = known;
        }
        if (known[range] == 0) {
            long key = ((long) range << (Long.SIZE - FENCE_BITS)) + Long.MIN_VALUE;
            known[range] = 1 + lowerBound(key, corrected(key, (int) ((range * (extent.size() - 1L)) >>> FENCE_BITS)));
        }
        return known[range] - 1;
    }

    /** Moves a guess by the number of slots that should lie between its key and this one. */
    private int corrected(long key, int slot) {
        long step = (((key >> 32) - (keyAt(slot) >> 32)) * extent.size()) >> 32;
        return (int) Math.max(0, Math.min(extent.size() - 1L, slot + step));
    }

    /** Searches outwards from a guess. */
    private int lowerBound(long key, int slot) {
        int size = extent.size();
        int low = slot;
        int high = slot;
        for (long step = 1; high < size && keyAt(high) < key; step *= 2) {
            low = high + 1;
            high = (int) Math.min(size, high + step);
        }
        for (long step = 1; low > 0 && keyAt(low - 1) >= key; step *= 2) {
            high = low - 1;
            low = (int) Math.max(0, low - step);
        }
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (keyAt(middle) < key) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** Writes the parts of adjacent segments, oldest first, as one. */
    public static Extent concatenate(List<SegmentDictionary> all, CheckedOutput out) throws IOException {
        List<SegmentDictionary> parts =
                all.stream().filter(part -> part.extent.size() > 0).toList();
        if (parts.isEmpty()) {
            return Extent.EMPTY;
        }
        long valuesOffset = out.position();
        for (SegmentDictionary part : parts) {
            out.copy(part.file, part.extent.valuesOffset(), part.extent.recordsOffset());
        }
        long recordsOffset = out.position();
        long valueBytes = 0;
        int size = 0;
        int shared = 0;
        for (SegmentDictionary part : parts) {
            for (long at = part.extent.recordsOffset(); at < part.indexOffset; at += part.recordBytes) {
                ByteBuffer record = part.file.buffer(at, part.recordBytes);
                int position = part.file.position(at);
                ByteBuffer copy = out.reserve(part.recordBytes).putLong(valueBytes + record.getLong(position));
                for (int field = VALUE_ID; field < part.recordBytes; field += Integer.BYTES) {
                    copy.putInt(record.getInt(position + field));
                }
            }
            valueBytes += part.extent.recordsOffset() - part.extent.valuesOffset();
            size += part.extent.size();
            shared += part.extent.shared();
        }
        mergeIndexes(parts.toArray(new SegmentDictionary[0]), out);
        return new Extent(parts.get(0).extent.firstId(), size, shared, valuesOffset, recordsOffset);
    }

    private static void mergeIndexes(SegmentDictionary[] parts, CheckedOutput out) throws IOException {
        int[] slots = new int[parts.length];
        long[] keys = new long[parts.length];
        for (int i = 0; i < parts.length; i++) {
            keys[i] = parts[i].keyAt(0);
        }
        for (int left = parts.length; left > 0; ) {
            int least = 0;
            long key = keys[0];
            for (int i = 1; i < left; i++) {
                long other = keys[i];
                least = other < key ? i : least;
                key = Math.min(key, other);
            }
            out.reserve(INDEX_BYTES).putLong(key).putInt(parts[least].idAt(slots[least]));
            if (++slots[least] < parts[least].extent.size()) {
                keys[least] = parts[least].keyAt(slots[least]);
            } else {
                left--;
                parts[least] = parts[left];
                slots[least] = slots[left];
                keys[least] = keys[left];
            }
        }
    }
}
