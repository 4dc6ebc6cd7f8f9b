package io.cubeforest.service.status;

/** Reports on one store or on a cluster. Calls may block briefly, and fail as unavailable while there is no store. */
public interface StatusProvider {
    Status status();

    ForestSizes forest();
}
