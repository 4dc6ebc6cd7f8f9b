package io.cubeforest.internal.commit;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.disk.Disk;
import io.cubeforest.internal.segment.SegmentName;
import java.io.Closeable;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Moves generations between slots. A move publishes the new slot and then clears the old one, so after a crash one
 * generation may stand in two; the slot that comes first in {@link ManifestSlot} is then the true one.
 */
public final class Generations {
    private static final List<ManifestSlot> SLOTS =
            List.of(ManifestSlot.LIVE, ManifestSlot.REBUILD, ManifestSlot.PREVIOUS);

    private Generations() {}

    public static Manifest live(Disk disk) throws IOException {
        return ManifestSlot.LIVE
                .read(disk)
                .orElseThrow(() -> CubeforestException.invalid("there is no store in " + disk.describe("")));
    }

    /** Reads a slot, unless its generation has moved on to an earlier one. */
    public static Optional<Manifest> read(Disk disk, ManifestSlot slot) throws IOException {
        Optional<Manifest> found = slot.read(disk);
        for (ManifestSlot earlier : SLOTS.subList(0, SLOTS.indexOf(slot))) {
            if (found.isPresent()
                    && earlier.read(disk).map(Manifest::generation).equals(found.map(Manifest::generation))) {
                return Optional.empty();
            }
        }
        return found;
    }

    /** Finishes any move, and deletes the segments of generations in no slot. The caller holds the rebuild's lock. */
    public static void tidy(Disk disk) throws IOException {
        Set<Long> kept = new HashSet<>(Set.of(live(disk).generation()));
        disk.syncDirectory(); // What was just read must be durable before anything is deleted on its word.
        for (ManifestSlot slot : SLOTS.subList(1, SLOTS.size())) {
            Optional<Manifest> manifest = slot.read(disk);
            if (manifest.isPresent() && !kept.add(manifest.get().generation())) {
                disk.delete(slot.file());
            }
        }
        disk.syncDirectory();
        deleteSegments(disk, name -> !kept.contains(name.generation()));
    }

    /** Tidies after a rebuild that died between its switch and its own tidying. The caller holds the live manifest's lock. */
    public static void tidyIfAbandoned(Disk disk) throws IOException {
        Set<Long> known = new HashSet<>();
        for (ManifestSlot slot : SLOTS) {
            slot.read(disk).ifPresent(manifest -> known.add(manifest.generation()));
        }
        if (disk.list().stream()
                .flatMap(file -> SegmentName.parse(file).stream())
                .anyMatch(name -> !known.contains(name.generation()))) {
            Optional<Closeable> noRebuild = disk.tryLock(ManifestSlot.REBUILD.lock());
            if (noRebuild.isPresent()) {
                try (Closeable held = noRebuild.get()) {
                    tidy(disk);
                }
            }
        }
    }

    public static void deleteSegments(Disk disk, Predicate<SegmentName> unwanted) throws IOException {
        for (String file : disk.list()) {
            if (SegmentName.parse(file).filter(unwanted).isPresent()) {
                disk.delete(file);
            }
        }
    }

    /** Makes a rebuilt generation the live one. The caller holds both locks, and tidies afterwards. */
    public static void promote(Disk disk, Manifest rebuilt, boolean keepPrevious) throws IOException {
        Manifest live = live(disk);
        if (keepPrevious) {
            ManifestSlot.PREVIOUS.publish(disk, live);
        }
        MergeBarrier.clear(disk);
        ManifestSlot.LIVE.publish(disk, rebuilt.withRecipe("").following(live));
    }
}
