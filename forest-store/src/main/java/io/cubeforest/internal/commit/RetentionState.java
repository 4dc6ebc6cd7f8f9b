package io.cubeforest.internal.commit;

import io.cubeforest.cube.Cube;
import io.cubeforest.internal.segment.RetentionCutoff;
import java.time.Clock;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/**
 * How far a cube's retention has been applied. It is committed with the events, so what a snapshot hides never depends
 * on a reader's clock.
 *
 * @param today the day that the retention counts back from, or null if no writer has been given a clock
 * @param expiredOnArrival the events that were already past the retention when they were appended
 */
public record RetentionState(@Nullable LocalDate today, long expiredOnArrival) {
    public static final RetentionState NONE = new RetentionState(null, 0);

    public RetentionCutoff cutoff(Cube cube) {
        return today == null ? RetentionCutoff.NONE : RetentionCutoff.on(today, cube);
    }

    /** Moves to a clock's day. A clock that is set back over one midnight is waited for, as going back costs a rewrite. */
    public RetentionState at(Clock clock, Cube cube) {
        LocalDate now = LocalDate.ofInstant(clock.instant(), cube.timeZone());
        return cube.retentionDays().isEmpty() || now.plusDays(1).equals(today)
                ? this
                : new RetentionState(now, expiredOnArrival);
    }

    public RetentionState plusExpiredOnArrival(long events) {
        return new RetentionState(today, expiredOnArrival + events);
    }
}
