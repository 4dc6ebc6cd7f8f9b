package io.cubeforest.service.http;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.query.Column;
import io.cubeforest.query.Result;
import io.cubeforest.query.RowSink;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.RollupSource;
import io.cubeforest.service.engine.Request;
import io.cubeforest.service.engine.SnapshotVersion;
import io.cubeforest.service.plan.Plan;
import io.cubeforest.service.plan.StatementParser;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Several statements run as one, so that they share a snapshot, a watch and its limits. Their rows go out together,
 * each behind its statement's index, and {@link #json} sorts them out again. A refusal spoils only its own statement.
 */
record StatementBatch(List<Request> requests, StatementParser parser) implements Plan {
    static final int STATEMENTS_MAX = 16;

    private static final Set<Kind> REFUSALS = Set.of(Kind.INVALID, Kind.UNSUPPORTED, Kind.LIMIT);

    /** What a row holds in place of values. A watch tells changes by text, which a record's includes. */
    private record Heading(List<Column> columns) {}

    private record Refusal(Kind kind, String message) {}

    @Override
    public void read(RollupSource source, Budget budget, RowSink sink) {
        sink.columns(List.of());
        for (int index = 0; index < requests.size(); index++) {
            IndexedSink indexed = new IndexedSink(index, sink);
            try {
                requests.get(index).parse(parser).plan(source.cube()).read(source, budget, indexed);
            } catch (CubeforestException e) {
                if (indexed.forwarding || !REFUSALS.contains(e.kind())) {
                    throw e;
                }
                indexed.row(List.of(new Refusal(e.kind(), String.valueOf(e.getMessage()))));
            }
        }
    }

    /** Returns what {@link #read} gave as a list of answers and errors. */
    String json(SnapshotVersion version, Result result) {
        List<List<List<@Nullable Object>>> rowsByStatement = new ArrayList<>();
        requests.forEach(request -> rowsByStatement.add(new ArrayList<>()));
        for (List<@Nullable Object> row : result.rows()) {
            if (row.get(0) instanceof Integer index) {
                rowsByStatement.get(index).add(row.subList(1, row.size()));
            }
        }
        StringJoiner json = new StringJoiner(",", "{\"results\":[", "]}");
        rowsByStatement.forEach(rows -> json.add(answer(version, rows)));
        return json.toString();
    }

    private static String answer(SnapshotVersion version, List<List<@Nullable Object>> rows) {
        if (rows.get(rows.size() - 1).get(0) instanceof Refusal refusal) {
            return Json.error(new CubeforestException(refusal.kind(), refusal.message()))
                    .toString();
        }
        List<Column> columns = rows.get(0).get(0) instanceof Heading heading ? heading.columns() : List.of();
        return JsonAnswer.line(version, new Result(columns, rows.subList(1, rows.size())));
    }

    private static final class IndexedSink implements RowSink {
        private final int index;
        private final RowSink sink;
        // Still set after a failure only if that came from the watch, and so concerns all the statements.
        private boolean forwarding;

        IndexedSink(int index, RowSink sink) {
            this.index = index;
            this.sink = sink;
        }

        @Override
        public void columns(List<Column> columns) {
            row(Arrays.asList(new Heading(columns)));
        }

        @Override
        public void row(List<@Nullable Object> values) {
            List<@Nullable Object> row = new ArrayList<>(values);
            row.add(0, index);
            forwarding = true;
            sink.row(row);
            forwarding = false;
        }
    }
}
