package io.cubeforest.service.postgres;

import com.google.common.collect.Comparators;
import io.cubeforest.cube.Cube;
import io.cubeforest.service.catalog.Activity;
import io.cubeforest.service.catalog.CatalogSession;
import io.cubeforest.service.status.Status;
import io.cubeforest.sql.SqlState;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/** What a connection keeps between messages. Other threads may only see its activity, and interrupt it. */
final class PgSession implements CatalogSession, AutoCloseable {
    /** A snapshot keeps files on the disk that merges have replaced, so it is not held for ever. */
    private static final Duration IDLE_WITH_SNAPSHOT_MAX = Duration.ofMinutes(10);

    final Settings settings;
    final Registry<Prepared> statements;
    final Registry<Portal> portals;
    final QueryRunner runner;

    private final Backend backend;
    private final Runnable disconnect;
    private volatile Activity activity;
    private @Nullable Transaction transaction;

    PgSession(Backend backend, Activity.Client client, Settings settings, Runnable disconnect) {
        this.backend = backend;
        this.runner = new QueryRunner(backend);
        this.settings = settings;
        this.statements = new Registry<>(
                backend.registryBytes,
                "prepared statement",
                1_000,
                SqlState.INVALID_SQL_STATEMENT_NAME,
                SqlState.DUPLICATE_PREPARED_STATEMENT);
        this.portals = new Registry<>(
                backend.registryBytes, "cursor", 100, SqlState.INVALID_CURSOR_NAME, SqlState.DUPLICATE_CURSOR);
        this.disconnect = disconnect;
        this.activity = new Activity(client, "", "idle", "", null);
    }

    static Instant clock() {
        return Instant.now().truncatedTo(ChronoUnit.MICROS);
    }

    Activity activity() {
        return activity;
    }

    void showActive(String sql) {
        activity = new Activity(client(), activity.application(), "active", sql, clock());
    }

    void showIdle() {
        String state = hasFailed() ? "idle in transaction (aborted)" : isInBlock() ? "idle in transaction" : "idle";
        activity = new Activity(
                client(), settings.get(Setting.APPLICATION), state, activity.query(), activity.queryStart());
    }

    void interrupt(boolean andDisconnect) {
        if (andDisconnect) {
            disconnect.run();
        }
        runner.cancel();
    }

    /** Returns the transaction, which begins when it is first needed. */
    Transaction transaction() {
        if (transaction == null) {
            transaction = new Transaction(clock(), settings.state());
        }
        return transaction;
    }

    boolean isInBlock() {
        return transaction != null && transaction.isBlock();
    }

    boolean hasFailed() {
        return transaction != null && transaction.kind == Transaction.Kind.FAILED_BLOCK;
    }

    boolean isRepeatable() {
        return transaction().kind != Transaction.Kind.SINGLE
                && !settings.get(Setting.ISOLATION).startsWith("read");
    }

    void endTransaction(boolean commit) {
        Transaction ending = transaction;
        if (ending != null) {
            transaction = null;
            ending.close();
            portals.removeIf((name, portal) -> !portal.outlasts(ending, commit));
            if (!commit) {
                settings.restore(ending.settingsBefore);
            }
            settings.dropLocal();
        }
    }

    /** Follows an error. */
    void fail() {
        if (isInBlock()) {
            transaction().kind = Transaction.Kind.FAILED_BLOCK;
        } else {
            endTransaction(false);
        }
    }

    /** Returns how long the client may now stay silent, or null if there is no limit. */
    @Nullable
    Duration idleTimeMax() {
        if (!isInBlock()) {
            return null;
        }
        Duration chosen = Setting.time(settings.get(Setting.IDLE_TIMEOUT));
        if (transaction().holdsSnapshot()) {
            return chosen.isZero() ? IDLE_WITH_SNAPSHOT_MAX : Comparators.min(chosen, IDLE_WITH_SNAPSHOT_MAX);
        }
        return chosen.isZero() ? null : chosen;
    }

    @Override
    public ZoneId zone() {
        return settings.zone();
    }

    @Override
    public Instant now() {
        return transaction().start;
    }

    @Override
    public Activity.Client client() {
        return activity.client();
    }

    @Override
    public Optional<Cube> cube() {
        return backend.findCube();
    }

    @Override
    public Status.Stored stored() {
        return backend.engine.views().statusProvider().status().store();
    }

    @Override
    public SortedMap<String, String> settings() {
        return settings.all();
    }

    @Override
    public List<Activity> activities() {
        return backend.sessions.activities();
    }

    @Override
    public boolean cancel(int processId, boolean andDisconnect) {
        return backend.sessions.cancel(processId, user(), andDisconnect);
    }

    @Override
    public void sleep(Duration time) {
        runner.sleep(time);
    }

    @Override
    public void set(String name, @Nullable String value, boolean local) {
        Setting setting = Setting.named(name);
        if (transaction().hasRead()
                && setting.equals(Setting.ISOLATION)
                && !settings.get(setting).equals(value)) {
            throw SqlState.ACTIVE_SQL_TRANSACTION.error(
                    "SET TRANSACTION ISOLATION LEVEL must be called before any query");
        }
        settings.set(setting, value, local);
    }

    @Override
    public void close() {
        endTransaction(false);
        portals.clear();
        statements.clear();
    }
}
