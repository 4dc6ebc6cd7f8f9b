package io.cubeforest.cluster.partial;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import io.cubeforest.rollup.Groups;
import io.cubeforest.rollup.ReadHints;
import io.cubeforest.schemas.node.v1.ReadResponse;
import io.cubeforest.schemas.node.v1.RollupRequest;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.function.Consumer;

/** Finds the greatest total in each bucket of a shard's groups, in two bytes a bucket and without decoding a value. */
public final class BoundsWriter implements Consumer<Groups> {
    /** Past a quarter of a million groups, buckets fill up and bounds loosen. */
    public static final int BUCKETS_MAX = 1 << 19;

    private static final int BUCKETS_PER_GROUP_MIN = 2;

    /** So many groups' hashes and totals stay in the processor's nearest cache. */
    static final int CHUNK = 256;

    private static final int INFINITE = Float.floatToRawIntBits(Float.POSITIVE_INFINITY) >>> Short.SIZE;

    private static final VarHandle CODES = MethodHandles.byteArrayViewVarHandle(short[].class, ByteOrder.LITTLE_ENDIAN);

    private final RollupRequest.Ranking ranking;
    private final int levels;
    private final Runnable checkpoint;
    private byte[] codes = new byte[Short.BYTES * Byte.SIZE];
    private int[] hashes = {};
    private long seen;

    public BoundsWriter(RollupRequest request, Runnable checkpoint) {
        this.ranking = request.getRanking();
        this.levels = request.getGroupByCount();
        this.checkpoint = checkpoint;
    }

    /** Returns for each group the hash whose low bits are its bucket. All nodes must agree on it. */
    static int[] hashes(Groups groups, int levels, Runnable checkpoint) {
        int[] hashes = new int[groups.size()];
        int[] ofLevel = new int[Math.min(CHUNK, hashes.length)];
        for (int from = 0; from < hashes.length; from += CHUNK) {
            if (from > 0 && from % PartialWriter.SKIMMED_PER_CHECKPOINT == 0) {
                checkpoint.run();
            }
            int count = Math.min(CHUNK, hashes.length - from);
            for (int level = 0; level < levels; level++) {
                groups.valueHashes(level, from, from + count, ofLevel);
                combine(ofLevel, count, hashes, from);
            }
        }
        return hashes;
    }

    private static void combine(int[] ofLevel, int count, int[] hashes, int from) {
        for (int i = 0; i < count; i++) {
            hashes[from + i] = hashes[from + i] * 0x9e3779b1 + ofLevel[i];
        }
    }

    @Override
    public void accept(Groups groups) {
        int size = groups.size();
        if (seen == 0) {
            int wanted = BUCKETS_PER_GROUP_MIN * Math.min(size, BUCKETS_MAX / BUCKETS_PER_GROUP_MIN);
            codes = new byte[Short.BYTES * Math.max(Byte.SIZE, Integer.highestOneBit(2 * wanted - 1))];
        }
        seen += size;
        hashes = hashes(groups, levels, checkpoint);
        double[] totals = new double[Math.min(CHUNK, size)];
        for (int from = 0; from < size; from += CHUNK) {
            int to = Math.min(size, from + CHUNK);
            if (ranking.getMeasure() == ReadHints.Ranking.COUNT) {
                counts(groups, from, to, totals);
            } else {
                groups.approximateSums(ranking.getMeasure(), from, to, totals);
            }
            raise(from, to, totals);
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
        return UnsafeByteOperations.unsafeWrap(codes);
    }

    /** Returns the bounds of the same groups in half as many buckets. */
    public static ReadResponse.Bounds halved(ReadResponse.Bounds bounds) {
        byte[] codes = bounds.getBuckets().toByteArray();
        int half = codes.length / 2;
        for (int at = 0; at < half; at += Short.BYTES) {
            CODES.set(codes, at, (short) Math.max((short) CODES.get(codes, at), (short) CODES.get(codes, half + at)));
        }
        return bounds.toBuilder()
                .setBuckets(UnsafeByteOperations.unsafeWrap(codes, 0, half))
                .build();
    }

    /** Returns bounds as {@link #bounds} does, each raised by a factor. */
    static ByteString encode(float[] bounds, float factor) {
        byte[] codes = new byte[Short.BYTES * bounds.length];
        for (int bucket = 0; bucket < bounds.length; bucket++) {
            CODES.set(codes, Short.BYTES * bucket, (short) code(bounds[bucket] * factor));
        }
        return UnsafeByteOperations.unsafeWrap(codes);
    }

    private static void counts(Groups groups, int from, int to, double[] totals) {
        for (int group = from; group < to; group++) {
            totals[group - from] = (double) groups.count(group);
        }
    }

    private void raise(int from, int to, double[] totals) {
        int ofNull = ranking.getNullsFirst() ? INFINITE : 0;
        for (int group = from; group < to; group++) {
            double total = totals[group - from];
            int at = (hashes[group] * Short.BYTES) & (codes.length - 1);
            CODES.set(codes, at, (short)
                    Math.max((short) CODES.get(codes, at), Double.isNaN(total) ? ofNull : code(total)));
        }
    }

    /** Rounds up by more than the rounding before it can have taken away. */
    private static int code(double total) {
        // A negative number's bits are negative too, and branches on signs and zeros would be mispredicted.
        int bits = Math.max(0, Float.floatToRawIntBits((float) total));
        return Math.min(INFINITE, (bits >>> Short.SIZE) + Integer.signum(bits));
    }
}
