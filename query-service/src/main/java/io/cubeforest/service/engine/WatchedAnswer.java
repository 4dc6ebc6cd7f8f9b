package io.cubeforest.service.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.query.Column;
import io.cubeforest.query.Query;
import io.cubeforest.query.Result;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Gathers one result of a watch. Its digest is all that the watch keeps to tell whether the next one differs. */
final class WatchedAnswer implements AnswerSink {
    // Past this many rows the order is not stable, so equal results could look different.
    private static final int ROWS_MAX = Query.NATURAL_ORDER_ROWS_MAX;
    private static final int BYTES_MAX = 3 << 20;
    private static final int FRAMING_BYTES = 8;

    private final List<List<@Nullable Object>> rows = new ArrayList<>();
    private final MessageDigest digest;
    private List<Column> columns = List.of();
    private @Nullable SnapshotVersion version;
    private long bytes;

    WatchedAnswer() {
        try {
            digest = MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError("every Java has SHA-256", e);
        }
    }

    @Override
    public void version(SnapshotVersion answered) {
        version = answered;
    }

    @Override
    public void columns(List<Column> all) {
        columns = all;
        all.forEach(this::mix);
    }

    @Override
    public void row(List<@Nullable Object> values) {
        rows.add(values);
        values.forEach(this::mix);
        if (rows.size() > ROWS_MAX || bytes > BYTES_MAX) {
            throw new CubeforestException(
                    CubeforestException.Kind.LIMIT,
                    "a watched result is limited to %,d rows and %d MiB; add a LIMIT or a filter"
                            .formatted(ROWS_MAX, BYTES_MAX >> 20));
        }
    }

    @Override
    public void end() {}

    byte[] digest() {
        return digest.digest();
    }

    void sendTo(Watcher watcher) {
        watcher.send(Objects.requireNonNull(version), new Result(columns, rows));
    }

    private void mix(@Nullable Object value) {
        // Neither mark occurs in UTF-8, so values cannot run into each other.
        digest.update((byte) (value == null ? 0xfe : 0xff));
        bytes += FRAMING_BYTES;
        if (value != null) {
            byte[] text = value.toString().getBytes(UTF_8);
            digest.update(text);
            bytes += text.length;
        }
    }
}
