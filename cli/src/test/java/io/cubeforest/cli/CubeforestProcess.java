package io.cubeforest.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** A real process of the packaged jar, with its output captured. Closing kills it and its children. */
public final class CubeforestProcess implements AutoCloseable {
    /** How long a test waits for anything, which is ample on a loaded machine. */
    public static final Duration PATIENCE = Duration.ofMinutes(3);

    private static final Path TARGET = Path.of("target").toAbsolutePath();

    private final Process process;
    private final Path out;
    private final Path err;

    private CubeforestProcess(ProcessBuilder builder) throws IOException {
        this.out = Files.createTempFile("cubeforest", ".out");
        this.err = Files.createTempFile("cubeforest", ".err");
        this.process =
                builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    }

    /** Starts a command. An argument that is an array or a list stands for its elements. */
    public static CubeforestProcess start(Object... args) throws IOException {
        return builder().start(args);
    }

    public static Builder builder() {
        return new Builder();
    }

    /** Starts processes that need more than arguments. */
    public static final class Builder {
        private final List<String> prefix = new ArrayList<>();
        private final List<String> javaOptions =
                new ArrayList<>(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData", "-Xmx512m"));
        private final Map<String, String> environment = new HashMap<>(Map.of("CUBEFOREST_WARM_UP", "0s"));
        private String classPath = TARGET.resolve("cubeforest.jar").toString();

        private Class<?> mainClass = Main.class;

        private Builder() {}

        public Builder environment(String name, String value) {
            environment.put(name, value);
            return this;
        }

        public Builder javaOption(String option) {
            javaOptions.add(option);
            return this;
        }

        /** Lets the process load test classes, such as a Kafka interceptor. */
        public Builder withTestClasses() {
            classPath += File.pathSeparator + TARGET.resolve("test-classes");
            return this;
        }

        /** Runs a test's own main method in place of the command line's. */
        public Builder mainClass(Class<?> main) {
            mainClass = main;
            return withTestClasses();
        }

        /** Runs Java through another command, which gets Java's command line as its last arguments. */
        public Builder through(String... command) {
            prefix.addAll(List.of(command));
            return this;
        }

        public CubeforestProcess start(Object... args) throws IOException {
            List<String> command = new ArrayList<>(prefix);
            command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
            command.addAll(javaOptions);
            command.addAll(List.of("-cp", classPath, mainClass.getName()));
            command.addAll(CommandResult.words(args));
            ProcessBuilder builder = new ProcessBuilder(command);
            builder.environment().putAll(environment);
            return new CubeforestProcess(builder);
        }
    }

    /** Waits for the line on stdout that starts with {@code ready}, and returns it. */
    public String awaitReady() throws InterruptedException {
        return await(
                "become ready",
                () -> out().lines().filter(line -> line.startsWith("ready")).findFirst());
    }

    /** Waits until stdout or stderr has this text. */
    public void awaitOutput(String text) throws InterruptedException {
        await("print '" + text + "'", () -> Optional.of(out() + err()).filter(all -> all.contains(text)));
    }

    /** Waits until the process ends by itself, and returns its exit code. */
    public int awaitExit() throws InterruptedException {
        if (!process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
            throw new AssertionError("the process did not end\n" + out() + err());
        }
        return process.exitValue();
    }

    /** Sends SIGTERM, and returns the exit code. */
    public int terminate() throws InterruptedException {
        process.destroy();
        return awaitExit();
    }

    /** Sends SIGKILL to this process alone, and waits until it is gone. */
    public void kill() {
        process.destroyForcibly().onExit().join();
    }

    public ProcessHandle handle() {
        return process.toHandle();
    }

    public String out() {
        return read(out);
    }

    public String err() {
        return read(err);
    }

    @Override
    public void close() throws IOException {
        List<ProcessHandle> children = process.descendants().toList();
        kill();
        children.forEach(ProcessHandle::destroyForcibly);
        Files.deleteIfExists(out);
        Files.deleteIfExists(err);
    }

    private String await(String what, Supplier<Optional<String>> found) throws InterruptedException {
        long start = System.nanoTime();
        while (true) {
            boolean ended = process.waitFor(20, TimeUnit.MILLISECONDS);
            Optional<String> result = found.get();
            if (result.isPresent()) {
                return result.get();
            }
            if (ended || System.nanoTime() - start > PATIENCE.toNanos()) {
                throw new AssertionError("the process did not " + what + "\n" + out() + err());
            }
        }
    }

    private static String read(Path file) {
        try {
            return new String(Files.readAllBytes(file), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
