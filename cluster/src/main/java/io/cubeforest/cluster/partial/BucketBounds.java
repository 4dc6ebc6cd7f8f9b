package io.cubeforest.cluster.partial;

import com.google.protobuf.ByteString;
import io.cubeforest.schemas.node.v1.ReadResponse;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.PriorityQueue;

/**
 * For each bucket of groups, a number that no group's total over all shards exceeds. A group is in the same bucket on
 * every shard, so the sum of {@linkplain BoundsWriter the shards' bounds} is one, however the events are spread.
 */
public final class BucketBounds {
    private double[] bounds = new double[Byte.SIZE];
    private final BitSet taken = new BitSet();
    private int shards;
    private boolean heldBack;

    /** Adds a shard's bounds. One with fewer buckets tells them apart by fewer bits, so its bounds repeat. */
    public void add(ReadResponse.Bounds shard) {
        shards++;
        heldBack |= !shard.getWhole();
        ShortBuffer buffer = shard.getBuckets()
                .asReadOnlyByteBuffer()
                .order(ByteOrder.LITTLE_ENDIAN)
                .asShortBuffer();
        short[] codes = new short[buffer.remaining()];
        buffer.get(codes);
        while (bounds.length < codes.length) {
            int half = bounds.length;
            bounds = Arrays.copyOf(bounds, 2 * half);
            System.arraycopy(bounds, 0, bounds, half, half);
        }
        for (int from = 0; from < bounds.length; from += codes.length) {
            for (int bucket = 0; bucket < codes.length; bucket++) {
                bounds[from + bucket] += Float.intBitsToFloat(codes[bucket] << Short.SIZE);
            }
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
        PriorityQueue<Double> top = new PriorityQueue<>();
        double least = -1;
        for (double bound : bounds) {
            if (bound > least) {
                top.add(bound);
                if (top.size() > count) {
                    top.remove();
                    least = top.element();
                }
            }
        }
        return top.element();
    }

    /** Returns, as a request has them, the buckets that reach a floor and were not taken before; or no bytes if none. */
    public ByteString take(double floor) {
        byte[] bits = new byte[bounds.length / Byte.SIZE];
        boolean any = false;
        for (int bucket = 0; bucket < bounds.length; bucket++) {
            if (bounds[bucket] >= floor && !taken.get(bucket)) {
                taken.set(bucket);
                bits[bucket / Byte.SIZE] |= (byte) (1 << (bucket % Byte.SIZE));
                any = true;
            }
        }
        return any ? ByteString.copyFrom(bits) : ByteString.EMPTY;
    }

    /** Tells whether a group with this hash is in one of the buckets that {@link #take} gave. */
    static boolean holds(byte[] bits, int hash) {
        int bucket = hash & (bits.length * Byte.SIZE - 1);
        return (bits[bucket >>> 3] & (1 << (bucket & 7))) != 0;
    }
}
