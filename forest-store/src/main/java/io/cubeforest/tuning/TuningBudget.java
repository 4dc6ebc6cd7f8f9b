package io.cubeforest.tuning;

import io.cubeforest.error.CubeforestException;

/**
 * What a tuned forest may cost. Each dimension's own hierarchies are kept even past it.
 *
 * @param size the store's size, as a multiple of that of its events and members alone
 * @param updateCost the work for each event, in entries written
 */
public record TuningBudget(double size, double updateCost) {
    /** Stays short of twice the size by about the error of a prediction. */
    public static final TuningBudget DEFAULT = new TuningBudget(1.8, 32);

    public TuningBudget {
        if (!(size >= 1 && updateCost >= 0)) {
            throw CubeforestException.invalid(
                    "a store's size is at least 1 times that of its events, and its update cost at least 0");
        }
    }
}
