package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThatCode;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TrainingRunTest {
    /** The launcher hides a failure, and would only be slower for it. */
    @Test
    void everyCommandSucceeds(@TempDir Path directory) {
        assertThatCode(() -> TrainingRun.train(directory)).doesNotThrowAnyException();
    }
}
