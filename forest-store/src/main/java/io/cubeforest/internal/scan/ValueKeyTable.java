package io.cubeforest.internal.scan;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.group.GroupTable;
import io.cubeforest.internal.values.ValueColumn;
import io.cubeforest.internal.values.ValueTable;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Groups by any values. A group's key is each encoded value in turn, after two bytes of its length. */
final class ValueKeyTable implements KeyTable {
    private final List<Vector> keys;
    private final GroupTable.Share share;
    private final ValueTable table = new ValueTable();
    private byte[] key = new byte[64];

    ValueKeyTable(List<Vector> keys, GroupTable.Share share) {
        this.keys = keys;
        this.share = share;
    }

    @Override
    public int size() {
        return table.size();
    }

    @Override
    public void assign(Selection selection, int[] groups) {
        keys.forEach(vector -> vector.load(selection));
        for (int i = 0; i < selection.count; i++) {
            int length = 0;
            for (int k = 0; k < keys.size(); k++) {
                length = append(length, keys.get(k).encoded(i));
            }
            long hash = ValueTable.hash(key, 0, length);
            groups[i] = share.holds(hash) ? table.number(key, 0, length, hash) + 1 : GroupTable.DISCARDED;
        }
    }

    private int append(int at, byte[] value) {
        if (value.length > Character.MAX_VALUE) {
            throw new CubeforestException(CubeforestException.Kind.LIMIT, "a value to group by is limited to 64 KiB");
        }
        int end = at + Character.BYTES + value.length;
        key = key.length < end ? Arrays.copyOf(key, 2 * end) : key;
        key[at] = (byte) (value.length >>> 8);
        key[at + 1] = (byte) value.length;
        System.arraycopy(value, 0, key, at + Character.BYTES, value.length);
        return end;
    }

    @Override
    public int adopt(KeyTable other, int group) {
        ValueColumn theirs = ((ValueKeyTable) other).table.values();
        return table.number(theirs.bytes(), theirs.start(group - 1), theirs.end(group - 1)) + 1;
    }

    @Override
    public @Nullable Object value(int group, int position) {
        byte[] bytes = table.values().bytes();
        int start = 0;
        int end = table.values().start(group - 1);
        for (int k = 0; k <= position; k++) {
            start = end + Character.BYTES;
            end = start + ((bytes[end] & 0xff) << 8 | (bytes[end + 1] & 0xff));
        }
        return keys.get(position).decode(Arrays.copyOfRange(bytes, start, end));
    }

    @Override
    public long heapBytes() {
        return table.heapBytes();
    }
}
