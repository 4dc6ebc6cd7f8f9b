package io.cubeforest.service.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.query.Column;
import io.cubeforest.service.engine.AnswerSink;
import io.cubeforest.service.engine.SnapshotVersion;
import io.javalin.http.Context;
import java.io.ByteArrayOutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Sends an answer in chunks. A small one is held until it is whole, so that a failure can still set the status. */
final class HttpAnswer implements AnswerSink {
    private static final int CHUNK_BYTES = 128 * 1024;

    private final Context context;
    private final ResponseBody body;
    private final ByteArrayOutputStream chunk = new ByteArrayOutputStream();
    private final AnswerSink format;

    HttpAnswer(Context context, ResponseBody body, boolean csv) {
        Writer out = new OutputStreamWriter(chunk, UTF_8);
        context.contentType(csv ? "text/csv; charset=utf-8" : Json.TYPE);
        this.format = csv ? new CsvAnswer(new PrintWriter(out), UnaryOperator.identity()) : new JsonAnswer(out);
        this.context = context;
        this.body = body;
    }

    @Override
    public void version(SnapshotVersion version) {
        // The age is a header so that the body depends only on the snapshot.
        context.header("Cubeforest-Age-Ms", Long.toString(version.ageMillis()));
        context.header("Cubeforest-Snapshot", Long.toString(version.snapshot()));
        format.version(version);
    }

    @Override
    public void columns(List<Column> columns) {
        format.columns(columns);
    }

    @Override
    public void row(List<@Nullable Object> values) {
        format.row(values);
        if (chunk.size() >= CHUNK_BYTES) {
            body.write(chunk.toByteArray());
            chunk.reset();
        }
    }

    @Override
    public void end() {
        format.end();
        body.end(chunk.toByteArray());
    }
}
