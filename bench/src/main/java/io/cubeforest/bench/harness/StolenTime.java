package io.cubeforest.bench.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** The processor time that a virtual machine's host has given to others, in which nothing here could run. */
public record StolenTime(long stolenTicks, long allTicks) {
    private static final Path COUNTERS = Path.of("/proc/stat");
    private static final int STEAL_COLUMN = 7;

    /** Returns the time so far, which is none where the system does not tell. */
    public static StolenTime now() throws IOException {
        if (!Files.isReadable(COUNTERS)) {
            return new StolenTime(0, 0);
        }
        long[] ticks = Arrays.stream(Files.readAllLines(COUNTERS).get(0).split(" +"))
                .skip(1)
                .limit(STEAL_COLUMN + 1)
                .mapToLong(Long::parseLong)
                .toArray();
        return new StolenTime(ticks[STEAL_COLUMN], Arrays.stream(ticks).sum());
    }

    public double percentSince(StolenTime earlier) {
        return 100.0 * (double) (stolenTicks - earlier.stolenTicks) / (double) Math.max(1, allTicks - earlier.allTicks);
    }
}
