package io.cubeforest.service.catalog;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What a session is doing, as {@code pg_stat_activity} shows it.
 *
 * @param query the statement that it runs, or the last one
 */
public record Activity(
        Client client,
        String application,
        String state,
        String query,
        @Nullable Instant queryStart) {
    /** Who has connected. The user and the database are whatever the client called them. */
    public record Client(int processId, String user, String database, String address, int port, Instant connectedAt) {}
}
