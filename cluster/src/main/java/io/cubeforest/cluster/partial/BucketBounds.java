package io.cubeforest.cluster.partial;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import io.cubeforest.schemas.node.v1.ReadResponse;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.PriorityQueue;
import java.util.Set;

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

    /** For each shard that has held groups back, the buckets that it has sent. */
    private final Set<ByteString> sent = new HashSet<>();

    /** Adds a shard's bounds. One with fewer buckets tells them apart by fewer bits, so its bounds repeat. */
    public void add(ReadResponse.Bounds shard) {
        shards++;
        if (!shard.getWhole()) {
            sent.add(shard.getSentBuckets());
        }
        int buckets = shard.getBuckets().size() / Short.BYTES;
        if (buckets == 0) {
            return;
        }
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

    /** Returns the bounds as one shard would give them. */
    public ByteString encoded() {
        return BoundsWriter.encode(bounds, 1 + (float) ROUNDING);
    }

    /** Returns how many shards have given bounds. */
    public int shards() {
        return shards;
    }

    /** Tells whether any of them has yet to send some of its groups. */
    public boolean areGroupsHeldBack() {
        return !sent.isEmpty();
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
        return take(reaching(floor));
    }

    /** Does the same for the buckets whose groups every shard has sent. One with fewer buckets has sent those that repeat them. */
    public ByteString takeSent() {
        BitSet common = new BitSet();
        common.set(0, bounds.length);
        for (ByteString bits : sent) {
            BitSet repeated = new BitSet();
            BitSet own = BitSet.valueOf(bits.toByteArray());
            for (int bucket = own.nextSetBit(0); bucket >= 0; bucket = own.nextSetBit(bucket + 1)) {
                for (int same = bucket; same < bounds.length; same += bits.size() * Byte.SIZE) {
                    repeated.set(same);
                }
            }
            common.and(repeated);
        }
        return take(common);
    }

    /** Tells whether any bucket that has not been taken reaches a floor. */
    public boolean hasMore(double floor) {
        BitSet found = reaching(floor);
        found.andNot(taken);
        return !found.isEmpty();
    }

    /** Returns how many buckets have been taken. */
    public int taken() {
        return taken.cardinality();
    }

    private ByteString take(BitSet buckets) {
        buckets.andNot(taken);
        taken.or(buckets);
        return buckets.isEmpty()
                ? ByteString.EMPTY
                : UnsafeByteOperations.unsafeWrap(Arrays.copyOf(buckets.toByteArray(), bounds.length / Byte.SIZE));
    }

    private BitSet reaching(double floor) {
        BitSet found = new BitSet();
        float least = (float) (floor * (1 - ROUNDING));
        for (int bucket = next(0, least); bucket < bounds.length; bucket = next(bucket + 1, least)) {
            found.set(bucket);
        }
        return found;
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
