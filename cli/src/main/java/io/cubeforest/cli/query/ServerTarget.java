package io.cubeforest.cli.query;

import io.cubeforest.client.Answer;
import io.cubeforest.client.Answers;
import io.cubeforest.client.Credentials;
import io.cubeforest.client.CubeforestClient;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.query.Column;
import io.cubeforest.schemas.v1.Snapshot;
import io.cubeforest.service.engine.AnswerSink;
import io.cubeforest.service.engine.Offset;
import io.cubeforest.service.engine.SnapshotVersion;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Asks a query service through the Java client. */
final class ServerTarget implements QueryTarget {
    private static final Pattern ADDRESS = Pattern.compile("(?:[\\w.-]+|\\[[\\p{XDigit}:.]+]):(\\d{1,5})");
    private static final int PORT_MAX = 65_535;

    private final String address;
    private final CubeforestClient connection;
    private final CubeforestClient client;

    ServerTarget(String address, Credentials credentials, List<Offset> minOffsets, @Nullable Duration timeout) {
        Matcher parts = ADDRESS.matcher(address);
        if (!parts.matches() || Integer.parseInt(parts.group(1)) > PORT_MAX) {
            throw CubeforestException.invalid(
                    "--server takes HOST:PORT, with the gRPC port of 'serve', not '" + address + "'");
        }
        this.address = address;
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
            throw failure(e.getStatus());
        }
    }

    @Override
    public String table() {
        try {
            return client.describe().getName();
        } catch (StatusRuntimeException e) {
            throw failure(e.getStatus());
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

    private CubeforestException failure(Status status) {
        Throwable cause = status.getCause();
        String reason = String.valueOf(status.getDescription());
        if (cause != null || reason.startsWith("Network closed")) {
            return unreachable(cause);
        }
        return switch (status.getCode()) {
            case INVALID_ARGUMENT -> new CubeforestException(Kind.INVALID, reason);
            case UNAUTHENTICATED ->
                new CubeforestException(
                        Kind.INVALID,
                        "%s: %s; it comes from CUBEFOREST_TOKEN or --token-file".formatted(address, reason));
            case UNIMPLEMENTED -> new CubeforestException(Kind.UNSUPPORTED, reason);
            case RESOURCE_EXHAUSTED -> new CubeforestException(Kind.LIMIT, reason);
            default -> new CubeforestException(Kind.IO, "%s: %s: %s".formatted(address, status.getCode(), reason));
        };
    }

    private CubeforestException unreachable(@Nullable Throwable cause) {
        String detail = cause == null ? "it closed the connection" : cause.getMessage();
        String advice =
                "check that 'serve' is running, that this is its gRPC port, and whether it needs --tls or --tls-ca";
        for (Throwable link = cause; link != null; link = link.getCause()) {
            if (link instanceof GeneralSecurityException) {
                detail = link.getMessage();
                advice = "its certificate must name this host, and come from an authority that Java or --tls-ca trusts";
            } else if (link.getClass().getSimpleName().equals("NotSslRecordException")) {
                detail = "it does not speak TLS";
                advice = "leave out --tls and --tls-ca, or give 'serve' a certificate";
            }
        }
        return new CubeforestException(
                Kind.UNAVAILABLE, "no answer from %s (%s); %s".formatted(address, detail, advice), cause);
    }
}
