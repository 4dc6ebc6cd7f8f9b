package io.cubeforest.service.postgres;

import static java.util.Objects.requireNonNull;

import io.cubeforest.service.catalog.Relation;
import io.cubeforest.service.engine.Engine;
import io.cubeforest.service.engine.QueryContext;
import io.cubeforest.service.engine.View;
import io.cubeforest.service.postgres.message.Column;
import io.cubeforest.service.postgres.message.Replies;
import io.cubeforest.service.relational.PreparedQuery;
import io.cubeforest.service.relational.schema.Field;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.ParsedStatement;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Plans one session's queries and runs them on the engine. Only {@link #cancel} is for other threads. */
final class QueryRunner {
    private final Backend backend;
    private volatile @Nullable QueryContext running;

    QueryRunner(Backend backend) {
        this.backend = backend;
    }

    PreparedQuery prepare(ParsedStatement parsed, List<SqlType> declared) {
        return backend.planner.prepare(parsed, declared, backend::cube);
    }

    List<Column> columns(@Nullable PreparedQuery query) {
        return query == null
                ? List.of()
                : query.columns().stream().map(this::column).toList();
    }

    void run(
            Prepared prepared,
            List<@Nullable Object> parameters,
            PgSession session,
            Consumer<@Nullable Object[]> rows) {
        PreparedQuery query = prepared.query();
        Engine engine = backend.engine;
        Duration timeout = session.settings.statementTimeout();
        QueryContext context = engine.newContext(timeout.isZero() ? null : timeout);
        running = context;
        try {
            engine.withBudget(context, budget -> {
                try (View view = query.readsCube()
                        ? session.transaction().view(engine.views(), context, session.isRepeatable())
                        : null) {
                    query.run(view == null ? null : view.source(), budget, session, parameters, rows);
                }
            });
        } finally {
            running = null;
        }
    }

    /** Stops the query that is running, if one is. */
    void cancel() {
        QueryContext context = running;
        if (context != null) {
            context.cancel();
        }
    }

    /** Holds up the query that is running. */
    void sleep(Duration time) {
        long start = System.nanoTime();
        requireNonNull(running).await(() -> System.nanoTime() - start >= time.toNanos(), () -> "pg_sleep");
    }

    /** Sends rows on. A query counts as waiting while its client reads them. */
    void flushIfFull(Replies replies) {
        if (replies.isFull()) {
            QueryContext context = running;
            if (context == null) {
                replies.flush();
            } else {
                context.block(replies::flush, () -> "the client to read");
            }
        }
    }

    RowSpool newSpool(List<Column> columns) {
        return new RowSpool(columns, backend.spools);
    }

    void record(boolean simple, String state, long startNanos) {
        backend.metrics.record("postgres", simple ? "simple" : "extended", state, System.nanoTime() - startNanos);
    }

    private Column column(Field field) {
        int index = field.cubeColumn();
        if (index < 0) {
            return new Column(field.name(), field.type());
        }
        int modifier = Relation.modifier(backend.cube(), index);
        return new Column(field.name(), field.type(), Relation.CUBE_OID, index + 1, modifier, false);
    }
}
