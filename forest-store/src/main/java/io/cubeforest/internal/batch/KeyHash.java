package io.cubeforest.internal.batch;

import com.dynatrace.hash4j.hashing.HashValue128;
import com.dynatrace.hash4j.hashing.Hashing;
import io.cubeforest.internal.segment.KeyIndex;

/** A key's {@link Tag#KEY_HIGH} and {@link Tag#KEY_LOW}. */
public record KeyHash(long high, long low) {
    public static KeyHash of(byte[] key) {
        return of(Hashing.xxh3_128().hashBytesTo128Bits(key));
    }

    static KeyHash of(HashValue128 hash) {
        return new KeyHash(
                hash.getMostSignificantBits() >>> (Long.SIZE - KeyIndex.HASH_BITS), hash.getLeastSignificantBits());
    }
}
