package io.cubeforest.cluster.partial;

import com.google.protobuf.ByteString;
import io.cubeforest.schemas.node.v1.ReadResponse;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import java.util.BitSet;
import java.util.PriorityQueue;

/**
 * For each bucket of groups, a number that no group's total over all shards exceeds. A group is in the same bucket on
 * every shard, so the sum of {@linkplain BoundsWriter the shards' bounds} is one, however the events are spread.
 */
public final class BucketBounds {
    /** More than the share that rounding takes from a sum of floats, for any number of shards. */
    private static final double ROUNDING = 1e-4;

    private float[] bounds = new float[Byte.SIZE];
    private final BitSet taken = new BitSet();
    private int shards;
    private boolean heldBack;

    /** Adds a shard's bounds. One with fewer buckets tells them apart by fewer bits, so its bounds repeat. */
    public void add(ReadResponse.Bounds shard) {
        shards++;
        heldBack |= !shard.getWhole();
        int buckets = shard.getBuckets().size() / Short.BYTES;
        if (bounds.length < buckets) {
            float[] fewer = bounds;
            bounds = new float[buckets];
            for (int from = 0; shards > 1 && from < buckets; from += fewer.length) {
                System.arraycopy(fewer, 0, bounds, from, fewer.length);
            }
        }
        ShortBuffer codes = shard.getBuckets()
                .asReadOnlyByteBuffer()
                .order(ByteOrder.LITTLE_ENDIAN)
                .asShortBuffer();
        short[] chunk = new short[Math.min(buckets, BoundsWriter.CHUNK)];
        for (int from = 0; from < bounds.length; from += chunk.length) {
            codes.get(from % buckets, chunk);
            add(chunk, bounds, from);
        }
    }

    private static void add(short[] codes, float[] bounds, int from) {
        for (int bucket = 0; bucket < codes.length; bucket++) {
            bounds[from + bucket] += Float.intBitsToFloat(codes[bucket] << Short.SIZE);
        }
    }

    /** Returns how many shards have given bounds. */
    public int shards() {
        return shards;
    }

    /** Tells whether any of them has yet to send some of its groups. */
    public boolean areGroupsHeldBack() {
        return heldBack;
    }

    /** Returns the least of the greatest so many bounds. */
    public double leastOfTop(int count) {
        PriorityQueue<Float> top = new PriorityQueue<>();
        float least = 0;
        for (int bucket = next(0, least); bucket < bounds.length; bucket = next(bucket + 1, least)) {
            top.add(bounds[bucket]);
            if (top.size() > count) {
                top.remove();
                least = Math.nextUp(top.element());
            }
        }
        return top.element();
    }

    /** Returns, as a request has them, the buckets that reach a floor and were not taken before; or no bytes if none. */
    public ByteString take(double floor) {
        byte[] bits = new byte[bounds.length / Byte.SIZE];
        boolean any = false;
        float least = (float) (floor * (1 - ROUNDING));
        for (int bucket = next(0, least); bucket < bounds.length; bucket = next(bucket + 1, least)) {
            if (!taken.get(bucket)) {
                taken.set(bucket);
                bits[bucket / Byte.SIZE] |= (byte) (1 << (bucket % Byte.SIZE));
                any = true;
            }
        }
        return any ? ByteString.copyFrom(bits) : ByteString.EMPTY;
    }

    /** Returns the first bucket from this one on that reaches a floor, or the number of buckets. */
    private int next(int from, float floor) {
        int bucket = from;
        while (bucket < bounds.length && bounds[bucket] < floor) {
            bucket++;
        }
        return bucket;
    }

    /** Tells whether a group with this hash is in one of the buckets that {@link #take} gave. */
    static boolean holds(byte[] bits, int hash) {
        int bucket = hash & (bits.length * Byte.SIZE - 1);
        return (bits[bucket >>> 3] & (1 << (bucket & 7))) != 0;
    }
}
