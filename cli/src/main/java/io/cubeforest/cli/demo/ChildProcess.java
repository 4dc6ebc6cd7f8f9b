package io.cubeforest.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** One command in a process of its own, with its output in a log file. */
final class ChildProcess implements Feed {
    private static final int STOP_SECONDS = 10;
    private static final int LOG_LINES_SHOWN = 20;

    private final String name;
    private final Path log;
    private final Process process;

    ChildProcess(List<String> launcher, List<String> args, Path directory) throws IOException {
        List<String> command = new ArrayList<>(launcher);
        command.addAll(args);
        this.name = args.get(0);
        this.log = directory.resolve(name + ".log");
        ProcessBuilder builder = new ProcessBuilder(command);
        // Flags that the environment sets for a real deployment must not reach the demo's own processes.
        builder.environment().keySet().removeIf(variable -> variable.startsWith("CUBEFOREST_"));
        this.process =
                builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    }

    long pid() {
        return process.pid();
    }

    Optional<String> lineStarting(String prefix) {
        return lines().stream().filter(line -> line.startsWith(prefix)).findFirst();
    }

    void requireRunning() {
        if (!process.isAlive()) {
            throw failure();
        }
    }

    @Override
    public boolean isDone() {
        if (process.isAlive()) {
            return false;
        }
        if (process.exitValue() != 0) {
            throw failure();
        }
        return true;
    }

    @Override
    public Optional<String> summary() {
        return lineStarting("published");
    }

    @Override
    public void close() {
        process.destroy();
        process.onExit()
                .completeOnTimeout(process, STOP_SECONDS, TimeUnit.SECONDS)
                .join();
        process.destroyForcibly().onExit().join();
    }

    private CubeforestException failure() {
        List<String> lines = lines();
        return new CubeforestException(
                process.exitValue() == 2 ? Kind.INVALID : Kind.UNAVAILABLE,
                "%s ended with status %d:\n%s"
                        .formatted(
                                name,
                                process.exitValue(),
                                String.join(
                                        "\n",
                                        lines.subList(Math.max(0, lines.size() - LOG_LINES_SHOWN), lines.size()))));
    }

    private List<String> lines() {
        try {
            return new String(Files.readAllBytes(log), UTF_8).lines().toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
