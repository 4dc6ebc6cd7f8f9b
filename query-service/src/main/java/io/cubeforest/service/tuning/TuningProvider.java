package io.cubeforest.service.tuning;

import io.cubeforest.tuning.Workload;

/** Tunes one store or a cluster. Calls fail as unavailable while there is no store. */
public interface TuningProvider {
    Workload workload();

    /** Takes seconds, or as long as a rebuild if it applies. The checkpoint may stop it by throwing. */
    TuningReport tune(TuningRequest request, Runnable checkpoint);
}
