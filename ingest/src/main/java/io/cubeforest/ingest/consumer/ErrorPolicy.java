package io.cubeforest.ingest.consumer;

import io.cubeforest.error.CubeforestException;

/** Tells bad records, which are set aside, from a wrong cube file or registry, under which every record fails. */
public final class ErrorPolicy {
    /** Bears 1,000 failures in a row, and fewer if nothing has been counted since the start. */
    public static final ErrorPolicy DEFAULT = new ErrorPolicy(1000, true);

    private static final int UNPROVEN_FAILURES = 10;

    /** What to do with a batch that is due. */
    enum Verdict {
        COMMIT,
        /** Wait for more records to judge by. */
        HOLD,
        STOP
    }

    /** What has shown that the settings can read the topic. */
    enum Proof {
        NONE,
        EARLIER_RUN,
        THIS_RUN
    }

    private final long inARowMax;
    private final boolean wantsProof;

    private ErrorPolicy(long inARowMax, boolean wantsProof) {
        this.inARowMax = inARowMax;
        this.wantsProof = wantsProof;
    }

    /** Bears this many failures in a row, whatever came before. */
    public static ErrorPolicy inARow(long failures) {
        if (failures < 0) {
            throw CubeforestException.invalid("--max-rejects must be 0 or more, not " + failures);
        }
        return new ErrorPolicy(failures, false);
    }

    boolean isExceededBy(long failuresInARow) {
        return failuresInARow > inARowMax;
    }

    Verdict judge(long failuresInARow, Proof proof) {
        if (!wantsProof || failuresInARow == 0 || proof == Proof.THIS_RUN) {
            return Verdict.COMMIT;
        }
        if (failuresInARow >= UNPROVEN_FAILURES) {
            return Verdict.STOP;
        }
        return proof == Proof.NONE ? Verdict.HOLD : Verdict.COMMIT;
    }
}
