package io.cubeforest.bench.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.error.CubeforestException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A main class in a process of its own, on this class path. It ends when it is closed, or with this process. */
public final class Jvm implements AutoCloseable {
    private static final Duration START_MAX = Duration.ofMinutes(3);

    private final String name;
    private final Path log;
    private final Process process;
    private final Thread hook;

    private Jvm(String name, List<String> program, Object... args) throws IOException {
        List<String> command = new ArrayList<>(program);
        Arrays.stream(args).map(Object::toString).forEach(command::add);
        this.name = name + " " + Arrays.toString(args);
        this.log = Files.createTempFile("cubeforest-bench", ".log");
        this.process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        this.hook = new Thread(process::destroyForcibly);
        Runtime.getRuntime().addShutdownHook(hook);
    }

    public static Jvm start(Class<?> main, Object... args) throws IOException {
        return new Jvm(main.getSimpleName(), java(List.of(), main), args);
    }

    /** Runs to the end, and returns what was printed. */
    public static List<String> run(List<String> options, Class<?> main, Object... args)
            throws IOException, InterruptedException {
        return new Jvm(main.getSimpleName(), java(options, main), args).finish();
    }

    /** Likewise runs {@code cubeforest}, through its launcher, so that the options there count. */
    public static List<String> runCubeforest(Object... args) throws IOException, InterruptedException {
        return new Jvm(
                        "cubeforest",
                        List.of(Checkout.root().resolve("cubeforest").toString()),
                        args)
                .finish();
    }

    private static List<String> java(List<String> options, Class<?> main) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(options);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
        return command;
    }

    private List<String> finish() throws IOException, InterruptedException {
        try (Jvm jvm = this) {
            if (jvm.process.waitFor() != 0) {
                throw failure("failed");
            }
            return lines();
        }
    }

    /** Waits for the line that starts with {@code ready:}, and returns its words. */
    public List<String> awaitReady() throws IOException, InterruptedException {
        long deadline = System.nanoTime() + START_MAX.toNanos();
        while (process.isAlive() && System.nanoTime() < deadline) {
            for (String line : lines()) {
                if (line.startsWith("ready:")) {
                    return List.of(line.split("[ ,]+", -1));
                }
            }
            Thread.sleep(50);
        }
        throw failure("did not get ready");
    }

    /** Returns the processor time used so far, or zero where the system does not tell. */
    public Duration cpuTime() {
        return process.info().totalCpuDuration().orElse(Duration.ZERO);
    }

    public void requireRunning() throws IOException {
        if (!process.isAlive()) {
            throw failure("ended");
        }
    }

    /** Leaves out a line that is still being written. */
    private List<String> lines() throws IOException {
        String text = new String(Files.readAllBytes(log), UTF_8);
        return text.substring(0, text.lastIndexOf('\n') + 1).lines().toList();
    }

    private CubeforestException failure(String what) throws IOException {
        List<String> lines = lines();
        return new CubeforestException(
                CubeforestException.Kind.UNAVAILABLE,
                name + " " + what + ":\n"
                        + String.join("\n", lines.subList(Math.max(0, lines.size() - 30), lines.size())));
    }

    @Override
    public void close() throws IOException {
        process.destroy();
        process.onExit().completeOnTimeout(process, 10, TimeUnit.SECONDS).join();
        process.destroyForcibly().onExit().join();
        Runtime.getRuntime().removeShutdownHook(hook);
        Files.delete(log);
    }
}
