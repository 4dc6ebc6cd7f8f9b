package io.cubeforest.service.postgres;

import io.cubeforest.service.engine.QueryContext;
import io.cubeforest.service.engine.SnapshotVersion;
import io.cubeforest.service.engine.View;
import io.cubeforest.service.engine.ViewProvider;
import io.cubeforest.sql.SqlState;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A transaction. It writes nothing, so all that it has is a time, perhaps a snapshot, and settings to return to. */
final class Transaction implements AutoCloseable {
    private static final int SAVEPOINTS_MAX = 1_000;

    enum Kind {
        /** One statement, or those up to a Sync. */
        SINGLE,
        /** The several statements of one simple query. */
        IMPLICIT_BLOCK,
        /** After BEGIN. */
        BLOCK,
        /** A block that has met an error. */
        FAILED_BLOCK
    }

    record Savepoint(String name, Settings.State settings, Set<String> portals) {}

    final Instant start;
    final Settings.State settingsBefore;
    Kind kind = Kind.SINGLE;

    private final List<Savepoint> savepoints = new ArrayList<>();
    private @Nullable SnapshotVersion firstRead;
    private @Nullable View held;

    Transaction(Instant start, Settings.State settingsBefore) {
        this.start = start;
        this.settingsBefore = settingsBefore;
    }

    boolean isBlock() {
        return kind == Kind.BLOCK || kind == Kind.FAILED_BLOCK;
    }

    boolean hasRead() {
        return firstRead != null;
    }

    boolean holdsSnapshot() {
        return held != null;
    }

    /**
     * Returns the view for a statement, which the caller closes. With {@code repeatable} it has the same events each
     * time. A view of other nodes lasts for one statement, so there that can only be checked.
     */
    View view(ViewProvider views, QueryContext context, boolean repeatable) {
        if (repeatable && views.isLocal()) {
            held = held == null ? views.covering(List.of(), context) : held;
            firstRead = held.version();
            return new View(held.source(), held.version(), () -> {});
        }
        View view = views.covering(List.of(), context);
        if (firstRead == null) {
            firstRead = view.version();
        } else if (repeatable && !firstRead.equals(view.version())) {
            view.close();
            throw SqlState.SERIALIZATION_FAILURE.error(
                    "the shards have changed since this transaction's first query; try it again, or use READ COMMITTED");
        }
        return view;
    }

    void save(Savepoint savepoint) {
        if (savepoints.size() == SAVEPOINTS_MAX) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error(
                    "a transaction is limited to %,d savepoints".formatted(SAVEPOINTS_MAX));
        }
        savepoints.add(savepoint);
    }

    /** Forgets the newest savepoint of a name and all later ones, and returns it. */
    Savepoint release(String name) {
        for (int i = savepoints.size() - 1; i >= 0; i--) {
            Savepoint savepoint = savepoints.get(i);
            if (savepoint.name().equals(name)) {
                savepoints.subList(i, savepoints.size()).clear();
                return savepoint;
            }
        }
        throw SqlState.INVALID_SAVEPOINT_SPECIFICATION.error("savepoint \"" + name + "\" does not exist");
    }

    @Override
    public void close() {
        if (held != null) {
            held.close();
        }
    }
}
