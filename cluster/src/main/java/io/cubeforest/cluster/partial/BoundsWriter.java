package io.cubeforest.cluster.partial;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import io.cubeforest.rollup.Groups;
import io.cubeforest.rollup.ReadHints;
import io.cubeforest.schemas.node.v1.RollupRequest;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.Consumer;

/** Finds the greatest total in each bucket of a shard's groups, in two bytes a bucket and without decoding a value. */
public final class BoundsWriter implements Consumer<Groups> {
    /** Past a quarter of a million groups, buckets fill up and bounds loosen. */
    public static final int BUCKETS_MAX = 1 << 19;

    private static final int BUCKETS_PER_GROUP_MIN = 2;
    private static final int INFINITE = Float.floatToRawIntBits(Float.POSITIVE_INFINITY) >>> Short.SIZE;

    private final RollupRequest.Ranking ranking;
    private final int levels;
    private final Runnable checkpoint;
    private short[] codes = new short[Byte.SIZE];
    private int[] hashes = {};
    private long seen;

    public BoundsWriter(RollupRequest request, Runnable checkpoint) {
        this.ranking = request.getRanking();
        this.levels = request.getGroupByCount();
        this.checkpoint = checkpoint;
    }

    /** Returns the hash whose low bits are a group's bucket. All nodes must agree on it. */
    static int hash(Groups groups, int group, int levels) {
        int hash = 0;
        for (int level = 0; level < levels; level++) {
            hash = hash * 0x9e3779b1 + groups.valueHash(group, level);
        }
        return hash;
    }

    @Override
    public void accept(Groups groups) {
        int size = groups.size();
        if (seen == 0) {
            int wanted = BUCKETS_PER_GROUP_MIN * Math.min(size, BUCKETS_MAX / BUCKETS_PER_GROUP_MIN);
            codes = new short[Math.max(Byte.SIZE, Integer.highestOneBit(2 * wanted - 1))];
        }
        seen += size;
        hashes = new int[size];
        for (int from = 0; from < size; from += PartialWriter.SKIMMED_PER_CHECKPOINT) {
            if (from > 0) {
                checkpoint.run();
            }
            add(groups, from, Math.min(size, from + PartialWriter.SKIMMED_PER_CHECKPOINT));
        }
    }

    /** Returns the number of groups so far. */
    public long groups() {
        return seen;
    }

    /** Returns the hashes of the groups that came last. */
    public int[] lastHashes() {
        return hashes;
    }

    public ByteString bounds() {
        ByteBuffer bytes = ByteBuffer.allocate(codes.length * Short.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asShortBuffer().put(codes);
        return UnsafeByteOperations.unsafeWrap(bytes.array());
    }

    private void add(Groups groups, int from, int to) {
        for (int group = from; group < to; group++) {
            hashes[group] = hash(groups, group, levels);
        }
        for (int group = from; group < to; group++) {
            int bucket = hashes[group] & (codes.length - 1);
            codes[bucket] = (short) Math.max(codes[bucket], code(total(groups, group)));
        }
    }

    private double total(Groups groups, int group) {
        if (ranking.getMeasure() == ReadHints.Ranking.COUNT) {
            return (double) groups.count(group);
        }
        double sum = groups.approximateSum(group, ranking.getMeasure());
        return !Double.isNaN(sum) ? sum : ranking.getNullsFirst() ? Double.POSITIVE_INFINITY : 0;
    }

    /** Rounds up by more than all the other rounding, here and in the router's sum, can take away. */
    private static int code(double total) {
        return total <= 0 ? 0 : Math.min(INFINITE, (Float.floatToRawIntBits((float) total) >>> Short.SIZE) + 1);
    }
}
