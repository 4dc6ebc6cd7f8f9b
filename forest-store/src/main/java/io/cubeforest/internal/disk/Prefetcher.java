package io.cubeforest.internal.disk;

import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Fetches scattered places into the cache. A processor looks only a few hundred instructions ahead, so their cache misses overlap
 * only if the places are worked out first, and then read in a tight loop. For one thread.
 */
public final class Prefetcher {
    @SuppressWarnings("unused")
    private static int consumed;

    private ByteBuffer[] buffers = new ByteBuffer[16];
    private int[] positions = new int[buffers.length];
    private int size;

    public void add(CheckedFile file, long offset) {
        if (size == buffers.length) {
            buffers = Arrays.copyOf(buffers, 2 * size);
            positions = Arrays.copyOf(positions, 2 * size);
        }
        buffers[size] = file.unchecked(offset, 1);
        positions[size++] = file.position(offset);
    }

    /** Fetches the places that were added since the last call. */
    public void fetch() {
        int sum = 0;
        for (int i = 0; i < size; i++) {
            sum += buffers[i].get(positions[i]);
        }
        consume(sum);
        size = 0;
    }

    /** Keeps the compiler from dropping the reads behind a sum. It hardly ever writes, so threads do not contend. */
    static void consume(int sum) {
        if (sum == Integer.MIN_VALUE) {
            consumed = sum;
        }
    }
}
