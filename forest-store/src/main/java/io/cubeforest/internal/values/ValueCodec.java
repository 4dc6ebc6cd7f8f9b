package io.cubeforest.internal.values;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import io.cubeforest.cube.Level;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * Encodes a level's value so that unsigned byte order is SQL's order. Null is no bytes. Anything else is a 1, then
 * UTF-8 or a big-endian integer with its sign bit flipped.
 */
public final class ValueCodec {
    public static final byte PRESENT = 1;
    public static final int INTEGER_BYTES = 1 + Long.BYTES;

    private static final Hasher64 HASHER = Hashing.xxh3_64();

    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

    private ValueCodec() {}

    public static byte[] ofText(String text) {
        byte[] utf8 = text.getBytes(UTF_8);
        byte[] encoded = new byte[1 + utf8.length];
        encoded[0] = PRESENT;
        System.arraycopy(utf8, 0, encoded, 1, utf8.length);
        return encoded;
    }

    public static byte[] ofInteger(long value) {
        byte[] encoded = new byte[INTEGER_BYTES];
        putInteger(encoded, 0, value);
        return encoded;
    }

    public static void putInteger(byte[] target, int offset, long value) {
        target[offset] = PRESENT;
        LONGS.set(target, offset + 1, value ^ Long.MIN_VALUE);
    }

    public static @Nullable Object decode(Level level, byte[] encoded) {
        return decode(level.type() == Level.Type.TEXT, encoded);
    }

    public static @Nullable Object decode(boolean isText, byte[] encoded) {
        if (encoded.length == 0) {
            return null;
        }
        return isText ? new String(encoded, 1, encoded.length - 1, UTF_8) : (Object) getInteger(encoded, 0);
    }

    public static long getInteger(byte[] encoded, int offset) {
        return (long) LONGS.get(encoded, offset + 1) ^ Long.MIN_VALUE;
    }

    /** Returns the hash by which dictionaries index a value. It is stored, so it must never change. */
    public static int hash(byte[] bytes, int from, int to) {
        return (int) HASHER.hashBytesToLong(bytes, from, to - from);
    }

    public static int hash(byte[] encoded) {
        return hash(encoded, 0, encoded.length);
    }

    public static boolean isAscii(byte[] bytes, int offset, int length) {
        long bits = 0;
        int end = offset + length;
        if (length < Long.BYTES) {
            for (int i = offset; i < end; i++) {
                bits |= bytes[i];
            }
        } else {
            for (int i = offset; i < end; i += Long.BYTES) {
                bits |= (long) LONGS.get(bytes, Math.min(i, end - Long.BYTES));
            }
        }
        return (bits & 0x8080808080808080L) == 0;
    }

    /** Tells whether text has half a surrogate pair, which UTF-8 would turn into a different character. */
    public static boolean isMalformed(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (Character.isSurrogate(text.charAt(i))) {
                return !UTF_8.newEncoder().canEncode(text);
            }
        }
        return false;
    }
}
