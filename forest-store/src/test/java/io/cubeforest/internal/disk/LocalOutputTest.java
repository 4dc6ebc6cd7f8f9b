package io.cubeforest.internal.disk;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import org.junit.jupiter.api.Test;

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
}
