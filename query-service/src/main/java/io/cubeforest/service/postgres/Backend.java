package io.cubeforest.service.postgres;

import com.google.common.primitives.Ints;
import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.service.catalog.PostgresCatalog;
import io.cubeforest.service.engine.Engine;
import io.cubeforest.service.engine.Spool;
import io.cubeforest.service.engine.View;
import io.cubeforest.service.metrics.ServerMetrics;
import io.cubeforest.service.relational.Planner;
import io.cubeforest.sql.Dialect;
import io.cubeforest.sql.Parser;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** What all of a server's sessions share. */
final class Backend implements AutoCloseable {
    private record Seen(Cube cube, long changes) {}

    final Engine engine;
    final ServerMetrics metrics;
    final Sessions sessions = new Sessions();
    final Planner planner = new Planner(Dialect.POSTGRES, new PostgresCatalog());
    final Spool.Space spools = new Spool.Space(
            "the rows of open cursors", "add a LIMIT, or read without a cursor or a fetch size, as COPY does");

    /** For the text and the parameters of all named statements and portals. */
    final Semaphore registryBytes =
            new Semaphore(Ints.saturatedCast(Runtime.getRuntime().maxMemory() / 16));

    private final AtomicLong changes = new AtomicLong();
    private final Runnable unsubscribe;
    private volatile @Nullable Seen seen;

    Backend(Engine engine, ServerMetrics metrics) {
        this.engine = engine;
        this.metrics = metrics;
        this.unsubscribe = engine.views().onChange(changes::incrementAndGet);
    }

    /** Loads the planner's classes, which takes a second or more that the first client would otherwise wait. */
    void warmUp() {
        String sql =
                "SELECT relkind, count(*) FROM pg_class JOIN pg_type USING (oid) WHERE oid > 0 GROUP BY 1 ORDER BY 2";
        planner.prepare(Parser.statement(sql, Dialect.POSTGRES), List.of(), this::cube);
    }

    /** Returns the cube that is served. It is kept until the next change, as a view of a cluster costs a round trip. */
    Cube cube() {
        long now = changes.get();
        Seen last = seen;
        if (last == null || last.changes() != now) {
            try (View view = engine.views().covering(List.of(), engine.newContext(null))) {
                last = new Seen(view.source().cube(), now);
                seen = last;
            }
        }
        return last.cube();
    }

    /** Returns the cube, or while it is out of reach the last one that was seen. */
    Optional<Cube> findCube() {
        try {
            if (engine.isReady()) {
                return Optional.of(cube());
            }
        } catch (CubeforestException expected) {
            // The statement that reads the cube will say why.
        }
        return Optional.ofNullable(seen).map(Seen::cube);
    }

    @Override
    public void close() {
        unsubscribe.run();
    }
}
