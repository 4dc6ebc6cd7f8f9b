package io.cubeforest.service.http;

import com.fasterxml.jackson.databind.JsonNode;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.query.Result;
import io.cubeforest.service.engine.Request;
import io.cubeforest.service.engine.SnapshotVersion;
import io.cubeforest.service.plan.StatementParser;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;

/**
 * The body of {@code POST /v1/watch}.
 *
 * @param interval the least time between two results
 * @param json turns a result into an event's data
 */
record WatchRequest(Request request, Duration interval, BiFunction<SnapshotVersion, Result, String> json) {
    private static final long INTERVAL_MAX_MILLIS = Duration.ofHours(1).toMillis();

    static WatchRequest read(InputStream in, StatementParser parser) throws IOException {
        JsonNode body = JsonBody.read(in);
        Duration interval = Duration.ofMillis(
                body.has("interval_ms") ? JsonBody.whole(body, "interval_ms", INTERVAL_MAX_MILLIS) : 0);
        if (!body.has("statements")) {
            Request one = JsonRequest.of(body, List.of("sql", "parameters", "min_offsets", "interval_ms"))
                    .request();
            return new WatchRequest(
                    new Request.Parsed(one.parse(parser), one.minOffsets()), interval, JsonAnswer::line);
        }
        JsonBody.allowOnly(body, List.of("statements", "min_offsets", "interval_ms"));
        JsonNode statements = JsonBody.array(body, "statements");
        if (statements.isEmpty() || statements.size() > StatementBatch.STATEMENTS_MAX) {
            throw CubeforestException.invalid("'statements' must have from 1 to %d entries, not %d"
                    .formatted(StatementBatch.STATEMENTS_MAX, statements.size()));
        }
        List<Request> requests = new ArrayList<>();
        statements.forEach(node ->
                requests.add(JsonRequest.of(node, List.of("sql", "parameters")).request()));
        StatementBatch batch = new StatementBatch(requests, parser);
        return new WatchRequest(new Request.Parsed(cube -> batch, JsonRequest.minOffsets(body)), interval, batch::json);
    }
}
