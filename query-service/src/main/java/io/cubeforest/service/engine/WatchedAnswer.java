package io.cubeforest.service.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.query.Column;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gathers one result of a watch. Its digest is all that the watch keeps to tell whether the next one differs. */
final class WatchedAnswer extends BufferedAnswer {

    private static final int BYTES_MAX = 3 << 20;
    private static final int FRAMING_BYTES = 8;

    private final MessageDigest digest;
    private int rows;
    private long bytes;

    WatchedAnswer() {
        try {
            digest = MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError("every Java has SHA-256", e);
        }
    }

    @Override
    public void columns(List<Column> all) {
        super.columns(all);
        all.forEach(this::mix);
    }

    @Override
    public void row(List<@Nullable Object> values) {

        values.forEach(this::mix);
        if (++rows > ROWS_MAX || bytes > BYTES_MAX) {
            throw new CubeforestException(
                    CubeforestException.Kind.LIMIT,
                    "a watched result is limited to %,d rows and %d MiB; add a LIMIT or a filter"
                            .formatted(ROWS_MAX, BYTES_MAX >> 20));
        }
        super.row(values);
    }

    byte[] digest() {
        return digest.digest();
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
