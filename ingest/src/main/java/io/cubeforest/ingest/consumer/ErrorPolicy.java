package io.cubeforest.ingest.consumer;

import io.cubeforest.error.CubeforestException;

/** Tells bad records, which are set aside, from a wrong cube file or registry, under which every record fails. */
public final class ErrorPolicy {
    /** Allows 1,000 failures in a row, and fewer if nothing has been counted since the start. */
    public static final ErrorPolicy DEFAULT = new ErrorPolicy(1000, true);

    private static final int FAILURES_AT_START_MAX = 10;

    /** What to do with a batch that is due. */
    enum Decision {
        COMMIT,
        /** Wait for more records to decide by. */
        HOLD,
        STOP
    }

    /** When a record was last counted, which shows that the settings can read the topic. */
    enum LastAccepted {
        NEVER,
        EARLIER_RUN,
        THIS_RUN
    }

    private final long inARowMax;
    private final boolean strictAtStart;

    private ErrorPolicy(long inARowMax, boolean strictAtStart) {
        this.inARowMax = inARowMax;
        this.strictAtStart = strictAtStart;
    }

    /** Allows this many failures in a row, whatever came before. */
    public static ErrorPolicy inARow(long failures) {
        if (failures < 0) {
            throw CubeforestException.invalid("--max-rejects must be 0 or more, not " + failures);
        }
        return new ErrorPolicy(failures, false);
    }

    boolean isExceededBy(long failuresInARow) {
        return failuresInARow > inARowMax;
    }

    Decision decide(long failuresInARow, LastAccepted lastAccepted) {
        if (!strictAtStart || failuresInARow == 0 || lastAccepted == LastAccepted.THIS_RUN) {
            return Decision.COMMIT;
        }
        if (failuresInARow >= FAILURES_AT_START_MAX) {
            return Decision.STOP;
        }
        return lastAccepted == LastAccepted.NEVER ? Decision.HOLD : Decision.COMMIT;
    }
}
