package io.cubeforest.files.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Fuzzes each target with Jazzer, on demand: {@code mvn -pl files -am test -Dtest=JazzerRun -Dfuzz.seconds=60}. Logs,
 * corpora and failing inputs are kept in {@code target/fuzz}.
 */
public final class JazzerRun {
    private static FuzzTarget fuzzed;

    @ParameterizedTest
    @MethodSource("io.cubeforest.files.fuzz.FuzzTarget#all")
    void findsNoCrashHangOrRunawayAllocation(FuzzTarget target) throws Exception {
        Path directory = Path.of("target", "fuzz", target.name());
        Path corpus = Files.createDirectories(directory.resolve("corpus"));
        for (int i = 0; i < target.seeds().size(); i++) {
            Files.write(corpus.resolve("seed-" + i), target.seeds().get(i));
        }
        Path log = directory.resolve("log");

        int exit = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx512m",
                        "-XX:+UseSerialGC",
                        "-cp",
                        System.getProperty("java.class.path"),
                        "com.code_intelligence.jazzer.Jazzer",
                        "--target_class=" + JazzerRun.class.getName(),
                        "--target_args=" + target.name(),
                        "--instrumentation_includes=io.cubeforest.**",
                        "--custom_hook_includes=io.cubeforest.**",
                        "-max_total_time=" + Integer.getInteger("fuzz.seconds", 10),
                        "-max_len=4096",
                        "-timeout=20",
                        "corpus")
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start()
                .waitFor();

        assertThat(exit).as("Jazzer's exit code; see %s", log.toAbsolutePath()).isZero();
    }

    /** Called by Jazzer in the process that it runs in. */
    public static void fuzzerInitialize(String[] args) {
        fuzzed = FuzzTarget.all().stream()
                .filter(target -> target.name().equals(args[0]))
                .findFirst()
                .orElseThrow();
    }

    /** Called by Jazzer for each input. */
    public static void fuzzerTestOneInput(byte[] input) {
        fuzzed.run(input);
    }
}
