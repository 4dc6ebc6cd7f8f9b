package io.cubeforest.internal.segment;

import io.cubeforest.internal.disk.CheckedOutput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** A few encoded blocks of one run, end to end, which do not yet have their place in the file. */
final class BlockBuffer {
    private static final int BLOCKS_MAX = 64;
    private static final int FULL_BYTES = 1 << 15;

    private final int[] lengths = new int[BLOCKS_MAX];
    private final int[] firstKeys = new int[BLOCKS_MAX];
    private ByteBuffer bytes = ByteBuffer.allocate(0);
    private int blocks;

    void add(long[][] values, int columns, int firstAggregate, int from, int entries) {
        int start = bytes.position();
        if (bytes.remaining() < BlockLayout.bytesMax(columns)) {
            bytes = ByteBuffer.allocate(FULL_BYTES + BlockLayout.bytesMax(columns))
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .put(bytes.flip());
        }
        BlockLayout.encode(values, columns, firstAggregate, from, entries, bytes);
        lengths[blocks] = bytes.position() - start;
        firstKeys[blocks++] = (int) values[BlockLayout.KEY][from];
    }

    boolean isFull() {
        return blocks == BLOCKS_MAX || bytes.position() >= FULL_BYTES;
    }

    int blocks() {
        return blocks;
    }

    int length(int block) {
        return lengths[block];
    }

    int firstKey(int block) {
        return firstKeys[block];
    }

    void writeTo(CheckedOutput out) throws IOException {
        out.write(bytes.array(), bytes.arrayOffset(), bytes.arrayOffset() + bytes.position());
    }

    void clear() {
        bytes.clear();
        blocks = 0;
    }
}
