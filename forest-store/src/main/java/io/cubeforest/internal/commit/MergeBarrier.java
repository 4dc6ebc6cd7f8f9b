package io.cubeforest.internal.commit;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.cubeforest.internal.disk.Disk;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.OptionalInt;

/**
 * A line that merges do not cross, given as the number of retained events before it, which removing expired ones does
 * not change; in a store that takes changes, as a sequence number. It lets a rebuild from the store tell the segments that it has read from those committed since, and the
 * cutoff stands still meanwhile. It need not be durable: a lost or stale one costs at most a repeated rebuild or a few
 * more segments.
 */
public final class MergeBarrier {
    private static final String FILE = "barrier";

    private MergeBarrier() {}

    /** Returns the barrier, or 0 if there is none or its rebuild has ended. */
    public static long read(Disk disk) throws IOException {
        try {
            long events = Long.parseLong(new String(disk.read(FILE), US_ASCII));
            return LockHandoff.isHeld(disk, ManifestSlot.REBUILD.lock()) ? events : 0;
        } catch (NoSuchFileException | NumberFormatException e) {
            return 0;
        }
    }

    /** Returns how many of the oldest segments, which end at these marks, lie before a barrier, unless a merge has crossed it. */
    public static OptionalInt segmentsBefore(long barrier, long[] marks) {
        int count = 0;
        while (count < marks.length && marks[count] <= barrier) {
            count++;
        }
        return (count == 0 ? 0 : marks[count - 1]) == barrier ? OptionalInt.of(count) : OptionalInt.empty();
    }

    /** Sets the barrier for the next writer. The caller holds the writer's lock. */
    public static void set(Disk disk, long events) throws IOException {
        clear(disk);
        try (Disk.Output out = disk.create(FILE)) {
            byte[] digits = Long.toString(events).getBytes(US_ASCII);
            out.write(digits, 0, digits.length);
        }
    }

    public static void clear(Disk disk) throws IOException {
        disk.delete(FILE);
    }
}
