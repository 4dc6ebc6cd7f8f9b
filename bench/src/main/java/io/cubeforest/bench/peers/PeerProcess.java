package io.cubeforest.bench.peers;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.bench.harness.Checkout;
import io.cubeforest.bench.harness.Scratch;
import io.cubeforest.error.CubeforestException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A peer that {@code bench/peers/peer} starts, and whose protocol that script describes. Its data ends with it. */
public final class PeerProcess implements AutoCloseable {
    /** The rows of an answer, with tabs between their values, and the time that the peer itself measured. */
    record Reply(long nanos, List<String> rows) {
        double seconds() {
            return (double) nanos / 1e9;
        }
    }

    private final String name;
    private final Scratch scratch = new Scratch();
    private final Path log = scratch.directory().resolve("log");
    private final Process process;
    private final Thread hook;
    private final Writer requests;
    private final BufferedReader replies;

    PeerProcess(String name) throws IOException {
        this.name = name;
        this.process = new ProcessBuilder(script().toString(), "start", name)
                .directory(scratch.directory().toFile())
                .redirectError(log.toFile())
                .start();
        this.hook = new Thread(process::destroyForcibly);
        Runtime.getRuntime().addShutdownHook(hook);
        this.requests = process.outputWriter(UTF_8);
        this.replies = process.inputReader(UTF_8);
    }

    private static Path script() {
        return Checkout.root().resolve("bench/peers/peer");
    }

    /** Installs a peer unless it is there, and tells whether it now is. What goes wrong shows on standard error. */
    public static boolean install(String name) throws IOException, InterruptedException {
        return new ProcessBuilder(script().toString(), "install", name)
                        .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                        .redirectError(ProcessBuilder.Redirect.INHERIT)
                        .start()
                        .waitFor()
                == 0;
    }

    Reply run(String statement) throws IOException {
        return run(List.of(statement)).get(0);
    }

    /** Has statements run back to back, with no wait for this process between them. */
    List<Reply> run(List<String> statements) throws IOException {
        send(statements);
        List<Reply> all = new ArrayList<>();
        while (all.size() < statements.size()) {
            all.add(receive());
        }
        return all;
    }

    void send(List<String> statements) throws IOException {
        try {
            requests.append(String.join("\t", statements)).append('\n').flush();
        } catch (IOException ended) {
            throw failure();
        }
    }

    Reply receive() throws IOException {
        String line = replies.readLine();
        if (line == null) {
            throw failure();
        }
        List<String> parts = List.of(line.split("\\|", -1));
        return new Reply(Long.parseLong(parts.get(0)), parts.subList(1, parts.size()));
    }

    private CubeforestException failure() throws IOException {
        return new CubeforestException(
                CubeforestException.Kind.UNAVAILABLE, name + " ended:\n" + new String(Files.readAllBytes(log), UTF_8));
    }

    @Override
    public void close() throws IOException {
        try (scratch) {
            process.destroyForcibly().onExit().join();
            Runtime.getRuntime().removeShutdownHook(hook);
        }
    }
}
