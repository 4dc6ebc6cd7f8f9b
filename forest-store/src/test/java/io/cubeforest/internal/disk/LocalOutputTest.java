package io.cubeforest.internal.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LocalOutputTest {
    @Test
    void aFailedBackgroundSyncFailsTheFileThoughTheLastSyncSucceeds() throws IOException {
        byte[] bytes = new byte[LocalOutput.UNSYNCED_BYTES];
        try (LocalOutput out = new LocalOutput(Channels.newChannel(OutputStream.nullOutputStream()), isLast -> {
            if (!isLast) {
                throw new IOException("Input/output error");
            }
        })) {
            out.write(bytes, 0, bytes.length);
            assertThatThrownBy(out::sync).isInstanceOf(IOException.class).hasMessage("Input/output error");
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {0, Long.MAX_VALUE})
    void aLargeFileArrivesWholeAndInOrderBeforeItsSync(long expectedBytes) throws IOException {
        byte[] bytes = new byte[LocalOutput.SMALL_FILE_BYTES + 3 * LocalOutput.WRITE_BYTES + 17];
        new Random(1).nextBytes(bytes);
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        List<Integer> synced = new ArrayList<>();
        try (LocalOutput out = new LocalOutput(Channels.newChannel(file), isLast -> {
            if (isLast) {
                synced.add(file.size());
            }
        })) {
            out.expect(expectedBytes);
            for (int at = 0; at < bytes.length; at += 100_003) {
                out.write(bytes, at, Math.min(100_003, bytes.length - at));
            }
            out.sync();
        }
        assertThat(synced).containsExactly(bytes.length);
        assertThat(Arrays.mismatch(file.toByteArray(), bytes)).isEqualTo(-1);
    }

    @Test
    void aFailedBackgroundWriteFailsTheSync() {
        OutputStream filling = new ByteArrayOutputStream() {
            @Override
            public synchronized void write(byte[] bytes, int offset, int length) {
                if (size() >= LocalOutput.SMALL_FILE_BYTES) {
                    throw new UncheckedIOException(new IOException("No space left on device"));
                }
                super.write(bytes, offset, length);
            }
        };
        byte[] bytes = new byte[LocalOutput.SMALL_FILE_BYTES + 1];
        assertThatThrownBy(() -> {
                    try (LocalOutput out = new LocalOutput(Channels.newChannel(filling), isLast -> {})) {
                        out.write(bytes, 0, bytes.length);
                        out.sync();
                    }
                })
                .isInstanceOf(IOException.class)
                .hasMessage("No space left on device");
    }
}
