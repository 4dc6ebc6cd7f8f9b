package io.cubeforest.service.catalog;

import io.cubeforest.cube.Cube;
import io.cubeforest.service.status.Status;
import io.cubeforest.service.types.Session;
import io.cubeforest.service.types.SqlType;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/** What the catalog's tables and functions need of a connection. */
public interface CatalogSession extends Session {
    Activity.Client client();

    /** Empty while there is no store. */
    Optional<Cube> cube();

    Status.Stored stored();

    /** Returns the settings, whose names match in any case. */
    SortedMap<String, String> settings();

    /** Changes a setting, or with null resets it. */
    void set(String name, @Nullable String value, boolean local);

    /** Returns what all of the server's sessions are doing. */
    List<Activity> activities();

    /** Stops a session's statement, and with {@code disconnect} the session. Returns whether there is such a one. */
    boolean cancel(int processId, boolean disconnect);

    /** Waits, unless the statement is cancelled or passes its deadline first. */
    void sleep(Duration time);

    default String user() {
        return client().user();
    }

    default String database() {
        return client().database();
    }

    @Override
    default long objectId(SqlType type, String name) {
        return ObjectNames.id(type, name, this);
    }

    @Override
    default String objectName(SqlType type, long id) {
        return ObjectNames.name(type, id, this);
    }
}
