package io.cubeforest.service.types;

import io.cubeforest.sql.SqlState;
import java.time.Instant;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;

/** What functions and casts may know of the connection that a statement runs on. */
public interface Session {
    ZoneId zone();

    /** Returns when the transaction began, in whole microseconds. */
    Instant now();

    /** Returns the identifier of the object that a {@code regclass} or its like names. */
    default long objectId(SqlType type, String name) {
        throw SqlState.FEATURE_NOT_SUPPORTED.error(type.sqlName() + " needs a connection by PostgreSQL's protocol");
    }

    /** Returns how a {@code regclass} or its like is written. */
    default String objectName(SqlType type, long id) {
        return Long.toString(id);
    }

    /** Returns a session that has no catalog. */
    static Session of(ZoneId zone, Instant now) {
        record Plain(ZoneId zone, Instant now) implements Session {}
        return new Plain(zone, now.truncatedTo(ChronoUnit.MICROS));
    }
}
