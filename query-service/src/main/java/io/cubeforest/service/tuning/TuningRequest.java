package io.cubeforest.service.tuning;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.tuning.TuningBudget;
import java.util.Locale;

/** What an operator asks of the tuner. */
public record TuningRequest(TuningBudget budget, Action action) {
    /** The most that a caller on a query port may have a store spend. */
    private static final TuningBudget REMOTE_MAX = new TuningBudget(4, 128);

    /** How far to go. */
    public enum Action {
        PROPOSE,
        APPLY,
        /** Applies even in place of a forest that was written by hand. No server takes this. */
        REPLACE
    }

    public boolean applies() {
        return action != Action.PROPOSE;
    }

    /** Refuses a change that whoever may query should not be able to make. */
    public void requireSafeOnQueryPort(boolean callersAreKnown) {
        if (!applies()) {
            return;
        }
        if (!callersAreKnown) {
            throw CubeforestException.invalid("this server lets anyone ask (--allow-anonymous), so it changes no store;"
                    + " give it a token, or run 'tune --store DIR --apply' on its machine");
        }
        if (budget.size() > REMOTE_MAX.size() || budget.updateCost() > REMOTE_MAX.updateCost()) {
            throw CubeforestException.invalid(String.format(
                    Locale.ROOT,
                    "a server applies a forest of up to %.0f times the events' size and an update cost of %.0f;"
                            + " for more, run 'tune --store DIR --apply' on its machine",
                    REMOTE_MAX.size(),
                    REMOTE_MAX.updateCost()));
        }
    }
}
