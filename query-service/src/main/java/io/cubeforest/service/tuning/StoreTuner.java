package io.cubeforest.service.tuning;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.store.Derive;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import io.cubeforest.store.Tuning;
import io.cubeforest.tuning.Proposal;
import io.cubeforest.tuning.Question;
import io.cubeforest.tuning.Workload;
import java.nio.file.Path;
import java.util.function.Supplier;

/** Tunes the store in a directory, for the workload that it is given. */
public record StoreTuner(Path directory, Supplier<Workload> recorded) implements TuningProvider {
    @Override
    public Workload workload() {
        return recorded.get();
    }

    @Override
    public TuningReport tune(TuningRequest request, Runnable checkpoint) {
        return tune(request, checkpoint, (read, all) -> {});
    }

    /** Also tells a listener how far the rebuild is. */
    public TuningReport tune(TuningRequest request, Runnable checkpoint, Derive.Listener rebuilding) {
        Workload workload = workload();
        Proposal proposal;
        boolean handWritten;
        try (StoreReader reader = StoreReader.open(directory);
                Snapshot snapshot = reader.snapshot()) {
            // The best forest for no questions is the smallest, which nobody means to ask for.
            if (snapshot.cube().keepsEvents()
                    && (snapshot.events() == 0 || workload.questions().stream().allMatch(Question::needsEvents))) {
                return TuningReport.of(workload);
            }
            handWritten = !snapshot.cube().forest().isChosen();
            proposal = Tuning.propose(snapshot, workload, request.budget(), checkpoint);
        }
        boolean applies = request.applies() && proposal.changesAnything();
        if (applies) {
            boolean replaces = request.action() == TuningRequest.Action.REPLACE;
            if (handWritten && !replaces) {
                throw CubeforestException.invalid(
                        "the store's forest was written by hand, so it is unchanged; to replace"
                                + " it, run 'tune --store DIR --apply --replace-forest'");
            }
            Tuning.apply(directory, proposal, replaces, (read, all) -> {
                checkpoint.run();
                rebuilding.advanced(read, all);
            });
        }
        return TuningReport.of(workload, proposal, handWritten, applies);
    }
}
