package io.cubeforest.store;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.disk.Disk;
import io.cubeforest.internal.tune.Tuner;
import io.cubeforest.tuning.Proposal;
import io.cubeforest.tuning.TuningBudget;
import io.cubeforest.tuning.Workload;
import java.nio.file.Path;
import java.util.concurrent.Executor;

/**
 * Fits the forest of a store that keeps its events to the questions that it is asked. Have a reader
 * {@linkplain StoreReader#recordWorkload record} those, and then propose and apply.
 */
public final class Tuning {
    private Tuning() {}

    /** Finds the forest that would answer a workload soonest within a budget. It reads the events a few times. */
    public static Proposal propose(Snapshot snapshot, Workload workload, TuningBudget budget, Runnable checkpoint) {
        if (!snapshot.cube().keepsEvents()) {
            throw new CubeforestException(
                    CubeforestException.Kind.UNSUPPORTED,
                    "a forest is tuned from the store's events; set 'keep_events: true' in the cube file, and rebuild");
        }
        if (snapshot.events() == 0 || snapshot.cube().dimensions().isEmpty()) {
            throw new CubeforestException(
                    CubeforestException.Kind.UNAVAILABLE, "the store has no roll-ups to tune yet");
        }
        return snapshot.whileMapped(() -> {
            Proposal proposal = new Tuner(snapshot.version().forest(), workload, checkpoint).propose(budget);
            snapshot.version().reads().confirm();
            return proposal;
        });
    }

    /**
     * Switches to a proposal's forest while the store's writer and readers go on. A failure leaves the old forest serving.
     * It keeps no generation for a rollback, and never displaces an unfinished rebuild.
     *
     * @param replaceWritten whether to replace even a forest that the cube file spells out
     */
    public static void apply(Path directory, Proposal proposal, boolean replaceWritten, Derive.Listener listener) {
        apply(StoreReader.existing(directory), proposal, replaceWritten, listener, GenerationWriter.MERGE_THREADS);
    }

    static void apply(Disk disk, Proposal proposal, boolean replaceWritten, Derive.Listener listener, Executor merges) {
        try (Snapshot live = Derive.live(disk)) {
            if (!live.cube().forest().isChosen() && !replaceWritten) {
                throw new CubeforestException(
                        CubeforestException.Kind.CONFLICT,
                        "the store's forest was written by hand, and is replaced only if you say so");
            }
        }
        Derive.run(disk, proposal.cube(), null, false, listener, merges);
    }
}
