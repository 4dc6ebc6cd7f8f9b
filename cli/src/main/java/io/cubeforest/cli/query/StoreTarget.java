package io.cubeforest.cli.query;

import io.cubeforest.cli.store.Stores;
import io.cubeforest.cluster.shard.NodeReplicas;
import io.cubeforest.service.engine.AnswerSink;
import io.cubeforest.service.engine.Engine;
import io.cubeforest.service.engine.Limits;
import io.cubeforest.service.engine.Offset;
import io.cubeforest.service.engine.Request;
import io.cubeforest.service.engine.StoreViewProvider;
import io.cubeforest.service.engine.View;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Answers from a store in this process, with the engine that the server uses. */
final class StoreTarget implements QueryTarget {

    private final List<Offset> minOffsets;
    private final Engine engine;

    StoreTarget(Path directory, List<Offset> minOffsets, @Nullable Duration timeout) {
        NodeReplicas.requireSingle(directory, "ask any of its nodes with --server");
        Stores.require(directory);
        // Nobody else is held up here, so only a wait for offsets, which may never come, is cut short unasked.
        Duration usual =
                minOffsets.isEmpty() ? Limits.TIMEOUT_MAX : Limits.standard().timeout();
        Limits limits = new Limits(
                Objects.requireNonNullElse(timeout, usual), Runtime.getRuntime().maxMemory() / 2, 1, 1, 0);
        this.minOffsets = minOffsets;
        this.engine = new Engine(StoreViewProvider.open(directory), limits);
    }

    @Override
    public void ask(String sql, AnswerSink sink) {
        engine.answer(new Request.Sql(sql, List.of(), minOffsets), engine.newContext(null), sink);
    }

    @Override
    public String table() {
        try (View view = engine.views().covering(List.of(), engine.newContext(null))) {
            return view.source().cube().name();
        }
    }

    @Override
    public void close() {
        engine.views().close();
    }
}
