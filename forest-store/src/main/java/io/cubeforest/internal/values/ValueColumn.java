package io.cubeforest.internal.values;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Encoded values, end to end in one array. The value being written joins them only at {@link #add}. */
public final class ValueColumn {
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());
    private static final long HIGH_BITS = 0x8080808080808080L;

    private byte[] bytes = new byte[256];
    private int[] starts = new int[64];
    private int size;
    private int pendingLength;

    public int size() {
        return size;
    }

    /** Returns the values, and at least eight more bytes, so that the last can be read as a word. */
    public byte[] bytes() {
        return bytes;
    }

    public int start(int row) {
        return starts[row];
    }

    public int end(int row) {
        return starts[row + 1];
    }

    public byte[] copy(int row) {
        return Arrays.copyOfRange(bytes, start(row), end(row));
    }

    public void setNull() {
        pendingLength = 0;
    }

    /** Returns whether the text is ASCII. The usual lengths are copied and checked at once, in pieces that may overlap. */
    public boolean setText(byte[] utf8, int offset, int length) {
        int at = reserve(1 + length);
        bytes[at++] = ValueCodec.PRESENT;
        int last = length - Long.BYTES;
        if (last >= 0 && length <= 4 * Long.BYTES) {
            int second = Math.min(Long.BYTES, last);
            long bits = copyLong(utf8, offset, at)
                    | copyLong(utf8, offset + second, at + second)
                    | copyLong(utf8, offset + last - second, at + last - second)
                    | copyLong(utf8, offset + last, at + last);
            return (bits & HIGH_BITS) == 0;
        }
        System.arraycopy(utf8, offset, bytes, at, length);
        return ValueCodec.isAscii(utf8, offset, length);
    }

    private long copyLong(byte[] source, int from, int to) {
        long word = (long) LONGS.get(source, from);
        LONGS.set(bytes, to, word);
        return word;
    }

    public void setInteger(long value) {
        int at = reserve(ValueCodec.INTEGER_BYTES);
        ValueCodec.putInteger(bytes, at, value);
    }

    public void setEncoded(byte[] encoded, int from, int to) {
        int at = reserve(to - from);
        System.arraycopy(encoded, from, bytes, at, to - from);
    }

    private int reserve(int length) {
        int at = starts[size];
        if (at + length + Long.BYTES > bytes.length) {
            bytes = Arrays.copyOf(bytes, Math.max(at + length + Long.BYTES, bytes.length + bytes.length / 2));
        }
        pendingLength = length;
        return at;
    }

    /** Makes room for this many values as long as those so far, of which there must be some. */
    public void reserveValues(int count) {
        long length = (long) starts[size] * count / size;
        bytes = bytes.length < length ? Arrays.copyOf(bytes, (int) length) : bytes;
        starts = starts.length < count ? Arrays.copyOf(starts, count) : starts;
    }

    /** Keeps the value last set, or null if none was, and returns its length. */
    public int add() {
        if (size + 1 == starts.length) {
            starts = Arrays.copyOf(starts, starts.length * 2);
        }
        int length = pendingLength;
        starts[size + 1] = starts[size] + length;
        size++;
        pendingLength = 0;
        return length;
    }

    public void addNulls(int count) {
        if (size + count >= starts.length) {
            starts = Arrays.copyOf(starts, 2 * (size + count));
        }
        Arrays.fill(starts, size + 1, size + 1 + count, starts[size]);
        size += count;
    }

    /** Adds some consecutive values of another column, and returns their length. */
    public int addRange(ValueColumn source, int from, int to) {
        int length = source.starts[to] - source.starts[from];
        int at = reserve(length);
        System.arraycopy(source.bytes, source.starts[from], bytes, at, length);
        if (size + to - from >= starts.length) {
            starts = Arrays.copyOf(starts, 2 * (size + to - from));
        }
        for (int row = from; row < to; row++) {
            starts[++size] = at + source.starts[row + 1] - source.starts[from];
        }
        pendingLength = 0;
        return length;
    }

    public void clear() {
        size = 0;
        pendingLength = 0;
    }
}
