package io.cubeforest.service.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.HashCode;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.query.Column;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gathers one result of a watch. Its digest is all that the watch keeps to tell whether the next one differs. */
final class WatchedAnswer extends BufferedAnswer {

    private static final int BYTES_MAX = 3 << 20;
    private static final int FRAMING_BYTES = 8;

    private final Hasher digest = Hashing.sha256().newHasher();
    private int rows;
    private long bytes;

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

    HashCode digest() {
        return digest.hash();
    }

    private void mix(@Nullable Object value) {
        // Neither mark occurs in UTF-8, so values cannot run into each other.
        digest.putByte((byte) (value == null ? 0xfe : 0xff));
        bytes += FRAMING_BYTES;
        if (value != null) {
            byte[] text = value.toString().getBytes(UTF_8);
            digest.putBytes(text);
            bytes += text.length;
        }
    }
}
