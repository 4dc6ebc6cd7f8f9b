package io.cubeforest.cluster.partial;

import com.google.protobuf.ByteString;
import io.cubeforest.rollup.Groups;
import io.cubeforest.schemas.node.v1.Partial;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Adds up the partial aggregates of all shards. Past its memory it drops them, and only measures how many come. */
public abstract sealed class MergedGroups implements Groups permits RollupGroups, ScanGroups {
    private static final int OVERHEAD_BYTES = 128;

    private final long memoryBytes;
    private final Map<ByteString, Integer> byKey = new HashMap<>();
    private final List<ByteString> keys = new ArrayList<>();
    private long neededBytes;
    private int decodedGroup = -1;
    private List<@Nullable Object> decoded = new ArrayList<>();

    MergedGroups(long memoryBytes) {
        this.memoryBytes = memoryBytes;
    }

    /** Returns the heap that the aggregates of one of a partial's groups take. */
    abstract long bytes(Partial partial, int index);

    /** Adds one of a partial's groups to a group here, which may be the next new one. */
    abstract void fold(Partial partial, int index, int group);

    /** Returns what {@link #fold} has made of each group. */
    abstract List<?> aggregates();

    public final void add(Partial partial) {
        for (int index = 0; index < partial.getKeysCount(); index++) {
            ByteString key = partial.getKeys(index);
            Integer group = byKey.get(key);
            if (group == null) {
                neededBytes += OVERHEAD_BYTES + key.size() + bytes(partial, index);
                if (!isWhole()) {
                    continue;
                }
                group = addKey(key);
                byKey.put(key, group);
            }
            fold(partial, index, group);
        }
    }

    final int addKey(ByteString key) {
        keys.add(key);
        return keys.size() - 1;
    }

    /** Keeps only the groups that are in some buckets. Nothing may be added afterwards. */
    public final void retain(ByteString buckets, int levels) {
        byte[] bits = buckets.toByteArray();
        int[] hashes = BoundsWriter.hashes(this, levels, () -> {});
        int kept = 0;
        for (int group = 0; group < hashes.length; group++) {
            if (BucketBounds.holds(bits, hashes[group])) {
                Collections.swap(keys, kept, group);
                Collections.swap(aggregates(), kept++, group);
            }
        }
        keys.subList(kept, keys.size()).clear();
        decodedGroup = -1;
    }

    /** Tells whether every group fitted. If not, none may be read. */
    public final boolean isWhole() {
        return neededBytes <= memoryBytes;
    }

    /** Returns the memory that all groups need, at most: one that was dropped counts once for each shard. */
    public final long neededBytes() {
        return neededBytes;
    }

    @Override
    public final int size() {
        return keys.size();
    }

    @Override
    public final @Nullable Object value(int group, int level) {
        if (group != decodedGroup) {
            decoded = GroupKeyCodec.decode(keys.get(group));
            decodedGroup = group;
        }
        return decoded.get(level);
    }
}
