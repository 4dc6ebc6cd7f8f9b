package io.cubeforest.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** A launcher or other program, run as a user would. Closing kills it and its children. */
final class ShellProcess implements AutoCloseable {
    private final Process process;
    private final Path out;
    private final Path err;

    /** Starts a command in a directory, which also gets the files with its output. */
    ShellProcess(Path directory, Map<String, String> environment, Object... command) throws IOException {
        this.out = Files.createTempFile(directory, "process", ".out");
        this.err = Files.createTempFile(directory, "process", ".err");
        ProcessBuilder builder = new ProcessBuilder(CommandResult.words(command)).directory(directory.toFile());
        builder.environment().keySet().removeIf(name -> name.startsWith("CUBEFOREST_") || name.endsWith("_OPTIONS"));
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        // With -Xshare, no launcher goes on to archive classes in a directory that the test is deleting.
        builder.environment()
                .put("JAVA_OPTS", "-Xshare:auto -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData -Xmx512m");
        builder.environment().put("CUBEFOREST_WARM_UP", "0s");
        builder.environment().putAll(environment);
        this.process =
                builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    }

    static CommandResult run(Path directory, Map<String, String> environment, Object... command) throws Exception {
        try (ShellProcess process = new ShellProcess(directory, environment, command)) {
            return process.await();
        }
    }

    /** Writes an executable shell script. */
    static Path script(Path file, String body) throws IOException {
        Files.createDirectories(file.getParent());
        Files.writeString(file, "#!/bin/sh\n" + body + "\n");
        return Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"));
    }

    CommandResult await() throws IOException, InterruptedException {
        if (!process.waitFor(CubeforestProcess.PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
            throw new AssertionError("the process did not end\n" + Files.readString(out) + Files.readString(err));
        }
        return new CommandResult(process.exitValue(), Files.readString(out), Files.readString(err));
    }

    /** Fails the test, showing the messages, if the process has ended. */
    void requireRunning() throws IOException {
        if (!process.isAlive()) {
            throw new IllegalStateException(
                    "the process ended with " + process.exitValue() + "\n" + Files.readString(err));
        }
    }

    @Override
    public void close() {
        List<ProcessHandle> children = process.descendants().toList();
        process.destroyForcibly().onExit().join();
        children.forEach(ProcessHandle::destroyForcibly);
    }
}
