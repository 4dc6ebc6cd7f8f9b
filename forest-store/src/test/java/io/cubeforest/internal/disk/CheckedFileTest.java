package io.cubeforest.internal.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.internal.segment.SegmentName;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class CheckedFileTest {
    private static final int AT = 100;

    private final Queue<Runnable> timer = new ArrayDeque<>();
    private byte[] bytes;
    private CheckedFile file;
    private long value;

    @BeforeEach
    void open() throws IOException {
        try (Stream<Path> files = Files.list(Path.of("src/test/resources/format-1/split"))) {
            Path segment = files.sorted().findFirst().orElseThrow();
            long id = SegmentName.parse(segment.getFileName().toString())
                    .orElseThrow()
                    .id();
            bytes = Files.readAllBytes(segment);
            file = new CheckedFile("segment", MappedFile.of(bytes, 20), id, timer::add);
        }
        value = file.getLong(AT);
    }

    @Test
    void aPageIsCheckedAgainAfterEveryExpiryAndAnIdleFileNeedsNoTimer() {
        for (int round = 0; round < 3; round++) {
            timer.remove().run();
            assertThat(timer).isEmpty();
            assertThat(file.getLong(AT)).isEqualTo(value);
            file.verifyAll();
            assertThat(timer).hasSize(1);
        }
        bytes[AT] ^= 1;
        timer.remove().run();

        assertThatThrownBy(() -> file.getLong(AT)).hasMessageContaining("segment is damaged");
        assertThatThrownBy(() -> file.getLong(AT)).hasMessageContaining("segment is damaged");
    }

    @Test
    void damageThatVerifyFoundIsRefusedAtOnce() {
        bytes[AT] ^= 1;
        assertThatThrownBy(file::verifyAll).hasMessageContaining("segment is damaged");
        assertThatThrownBy(() -> file.getLong(AT)).hasMessageContaining("segment is damaged");
    }
}
