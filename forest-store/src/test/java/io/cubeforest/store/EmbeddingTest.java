package io.cubeforest.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.rollup.Filter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** How the store behaves in another program's JVM. Files are mapped in another way from Java 24 on. */
class EmbeddingTest {
    @TempDir
    Path directory;

    public static void main(String[] args) {
        System.out.print(writeMergeAndSum(Path.of(args[0])));
    }

    private static long writeMergeAndSum(Path store) {
        try (StoreWriter writer = StoreWriter.open(store, Sales.CUBE)) {
            Sales.commitUpTo(writer, 50);
            Sales.commitUpTo(writer, 100);
            writer.compact();
        }
        try (StoreReader reader = StoreReader.open(store);
                Snapshot snapshot = reader.snapshot()) {
            return Sales.sum(snapshot, Filter.ALL);
        }
    }

    @Test
    void aProgramWithNoFlagsPrintsNoWarningAndEnds() throws Exception {
        ProcessBuilder java = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        EmbeddingTest.class.getName(),
                        directory.toString())
                .redirectErrorStream(true);
        java.environment().keySet().removeIf(name -> name.contains("JAVA_") && name.endsWith("OPTIONS"));
        Process process = java.start();

        assertThat(new String(process.getInputStream().readAllBytes(), UTF_8)).isEqualTo("4950");
        assertThat(process.waitFor()).isZero();
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void closingUnmapsEveryFileAtOnce() throws IOException {
        Path maps = Path.of("/proc/self/maps");
        String store = directory.toRealPath().toString();
        writeMergeAndSum(directory);
        try (StoreReader reader = StoreReader.open(directory)) {
            assertThat(Files.readString(maps)).contains(store);
        }
        assertThat(Files.readString(maps)).doesNotContain(store);
    }
}
