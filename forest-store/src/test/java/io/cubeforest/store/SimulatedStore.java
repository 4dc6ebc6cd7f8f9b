package io.cubeforest.store;

import io.cubeforest.cube.Cube;
import io.cubeforest.internal.commit.ManifestSlot;
import io.cubeforest.internal.disk.Disk;
import java.util.Optional;
import java.util.Random;

/** A real store on a {@link SimulatedDisk}, for other modules' simulations. Merges run on the writer's thread. */
public final class SimulatedStore {
    public static final String WRITE_LOCK = ManifestSlot.LIVE.lock();

    private final SimulatedDisk disk;

    public SimulatedStore() {
        this(new SimulatedDisk());
    }

    private SimulatedStore(SimulatedDisk disk) {
        this.disk = disk;
    }

    public Disk disk() {
        return disk;
    }

    /** Returns a copy with all that was synced and a random part of the rest. */
    public SimulatedStore afterPowerLoss(Random random) {
        return new SimulatedStore(disk.afterPowerLoss(random));
    }

    /** Returns nothing until a writer has created the store. */
    public Optional<StoreReader> openReader() {
        return disk.list().contains(ManifestSlot.LIVE.file()) ? Optional.of(new StoreReader(disk)) : Optional.empty();
    }

    public static StoreWriter openWriter(Disk disk, Cube cube) {
        return StoreWriter.open(disk, cube, Runnable::run);
    }

    public static Rebuild startRebuild(Disk disk, Cube cube, String recipe) {
        return Rebuild.start(disk, cube, recipe, Runnable::run);
    }
}
