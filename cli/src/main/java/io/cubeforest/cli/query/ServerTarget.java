package io.cubeforest.cli.query;

import io.cubeforest.cli.options.ServerAddress;
import io.cubeforest.client.Answer;
import io.cubeforest.client.Answers;
import io.cubeforest.client.Credentials;
import io.cubeforest.client.CubeforestClient;
import io.cubeforest.query.Column;
import io.cubeforest.schemas.v1.Snapshot;
import io.cubeforest.service.engine.AnswerSink;
import io.cubeforest.service.engine.Offset;
import io.cubeforest.service.engine.SnapshotVersion;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Asks a query service through the Java client. */
final class ServerTarget implements QueryTarget {
    private final ServerAddress server;
    private final CubeforestClient connection;
    private final CubeforestClient client;

    ServerTarget(String address, Credentials credentials, List<Offset> minOffsets, @Nullable Duration timeout) {
        this.server = new ServerAddress(address);
        this.connection = CubeforestClient.connect(address, credentials);
        CubeforestClient configured = timeout == null ? connection : connection.withTimeout(timeout);
        for (Offset offset : minOffsets) {
            configured = configured.after(offset.topic(), offset.partition(), offset.nextOffset() - 1);
        }
        this.client = configured;
    }

    @Override
    public void ask(String sql, AnswerSink sink) {
        try (Answers pages = client.stream(CubeforestClient.sql(sql))) {
            Answer first = pages.next();
            sink.version(version(first.snapshot()));
            sink.columns(first.columns().stream().map(ServerTarget::column).toList());
            first.rows().forEach(sink::row);
            pages.forEachRemaining(page -> page.rows().forEach(sink::row));
            sink.end();
        } catch (StatusRuntimeException e) {
            throw server.failure(e.getStatus());
        }
    }

    @Override
    public String table() {
        try {
            return client.describe().getName();
        } catch (StatusRuntimeException e) {
            throw server.failure(e.getStatus());
        }
    }

    @Override
    public void close() {
        connection.close();
    }

    private static SnapshotVersion version(Snapshot snapshot) {
        return new SnapshotVersion(
                snapshot.getId(),
                Instant.ofEpochMilli(snapshot.getCommittedAtMillis()),
                snapshot.getOffsetsList().stream()
                        .map(offset -> new Offset(offset.getTopic(), offset.getPartition(), offset.getNextOffset()))
                        .toList());
    }

    private static Column column(io.cubeforest.schemas.v1.Column column) {
        Column.Type type = switch (column.getType()) {
            case TYPE_INTEGER -> Column.Type.INTEGER;
            case TYPE_DECIMAL -> Column.Type.DECIMAL;
            default -> Column.Type.TEXT;
        };
        return new Column(column.getName(), type, column.getScale());
    }
}
