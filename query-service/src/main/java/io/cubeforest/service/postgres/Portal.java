package io.cubeforest.service.postgres;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.service.postgres.message.Column;
import io.cubeforest.sql.SqlException;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A statement with its parameters, whose rows can be fetched in parts: a portal, or a cursor. The statement runs to its
 * end at the first fetch and the rows not yet asked for are spooled, so an idle client holds no snapshot, no turn among
 * the heavy queries and none of their memory.
 */
final class Portal implements Registry.Entry {
    /** Runs a statement, and returns its command tag without a count of rows. */
    @FunctionalInterface
    interface Source {
        String run(Consumer<@Nullable Object[]> rows);
    }

    final Prepared prepared;
    /** Null if the statement gives no rows. */
    final @Nullable List<Column> columns;

    private final Source source;
    private final int bytes;
    private @Nullable Transaction heldBeyond;
    private boolean started;
    private String tag = "SELECT";
    private long fetched;
    private @Nullable RowSpool spool;
    private @Nullable RuntimeException failure;

    Portal(Prepared prepared, @Nullable List<Column> columns, int parameterBytes, Source source) {
        this.prepared = prepared;
        this.columns = columns;
        this.source = source;
        this.bytes = prepared.bytes() + parameterBytes;
    }

    /**
     * Passes on the next rows, and returns how many.
     *
     * @param spools gives a place for the rows past the limit, or is null if nobody will ask for them
     */
    long fetch(long limit, @Nullable Supplier<RowSpool> spools, Consumer<@Nullable Object[]> rows) {
        fetched = 0;
        if (!started) {
            started = true;
            start(limit, spools, rows);
            return fetched;
        }
        while (fetched < limit && spool != null && spool.hasNext()) {
            rows.accept(spool.next());
            fetched++;
        }
        if (fetched < limit && failure != null) {
            throw failure;
        }
        return fetched;
    }

    /** Returns what CommandComplete says after the last fetch. */
    String tag() {
        return tag.equals("SELECT") || tag.equals("FETCH") ? tag + " " + fetched : tag;
    }

    /** Keeps it open if this transaction commits, as WITH HOLD does. */
    void holdBeyond(Transaction transaction) {
        heldBeyond = transaction;
    }

    boolean outlasts(Transaction ending, boolean commit) {
        return heldBeyond != null && (commit || !heldBeyond.equals(ending));
    }

    @Override
    public int bytes() {
        return bytes;
    }

    @Override
    public void close() {
        if (spool != null) {
            spool.close();
            spool = null;
        }
    }

    private void start(long limit, @Nullable Supplier<RowSpool> spools, Consumer<@Nullable Object[]> rows) {
        try {
            tag = source.run(row -> {
                if (fetched < limit) {
                    rows.accept(row);
                    fetched++;
                } else if (spools == null) {
                    throw new Enough();
                } else {
                    spool = spool == null ? spools.get() : spool;
                    spool.add(row);
                }
            });
        } catch (Enough expected) {
            // The portal ends with its transaction, at the Sync that follows.
        } catch (SqlException | CubeforestException e) {
            // As in PostgreSQL, a client that stops early never meets an error that lies further on.
            failure = e;
            if (spool == null
                    || (e instanceof CubeforestException known && known.kind() == CubeforestException.Kind.CANCELLED)) {
                throw e;
            }
        }
    }

    private static final class Enough extends RuntimeException {
        Enough() {
            super(null, null, false, false);
        }
    }
}
