package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DemoIT {
    private static final Pattern SUGGESTION = Pattern.compile("cubeforest query --server (\\S+) '(.*)'");

    @TempDir
    Path directory;

    @Test
    void showsAnswersChangingOnBusyPortsAndLeavesNothingBehind() throws Exception {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                CubeforestProcess demo = start(
                        "--port",
                        taken.getLocalPort(),
                        "--http-port",
                        taken.getLocalPort(),
                        "--pg-port",
                        taken.getLocalPort())) {
            demo.awaitReady();
            List<ProcessHandle> children = demo.handle().children().toList();

            assertThat(children).hasSize(2);
            assertThat(demo.out().lines().filter(line -> line.contains("EUROPE")))
                    .hasSize(3)
                    .doesNotHaveDuplicates();
            assertThat(demo.out()).containsPattern("(?s)console: (http://127.0.0.1:\\d+)/\\s.*HTTP on \\1");
            assertThat(trySuggestions(demo)).hasSize(4).anyMatch(answer -> answer.contains("Customer#"));

            assertThat(demo.terminate()).isZero();
            assertThat(children).noneMatch(ProcessHandle::isAlive);
            assertThat(directory).isEmptyDirectory();
        }
    }

    @Test
    void takesAFileToExactAnswersAndItsChildrenEndWhenItIsKilled() throws Exception {
        Path file = Files.writeString(directory.resolve("my sales.csv"), """
                Date;Shop;Amount
                30.01.2024;north;1.000,50
                31.01.2024;south;2,25
                01.02.2024;north;4,00
                """);
        try (CubeforestProcess demo = start("--port", 0, "--http-port", 0, "--pg-port", 0, file)) {
            demo.awaitReady();
            List<ProcessHandle> children = demo.handle().children().toList();

            assertThat(demo.out()).contains("published 3 events", "With all 3 events");
            assertThat(trySuggestions(demo).get(0)).contains("3,1006.75");
            String address = demo.out().replaceFirst("(?s).*psql -h (\\S+) -p (\\d+).*", "$1:$2");
            try (Connection connection = DriverManager.getConnection("jdbc:postgresql://" + address + "/");
                    ResultSet table = connection.getMetaData().getColumns(null, "public", "%", "amount")) {
                assertThat(table.next()).isTrue();
            }

            demo.kill();
            try {
                // An orphan stays a zombie, with no command, where nothing reaps it.
                SalesFeed.eventually(() -> children.stream()
                        .allMatch(child -> child.info().command().isEmpty()));
            } finally {
                children.forEach(ProcessHandle::destroyForcibly);
            }
        }
    }

    private CubeforestProcess start(Object... args) throws Exception {
        return CubeforestProcess.builder()
                .javaOption("-Djava.io.tmpdir=" + directory)
                .start("demo", args);
    }

    private static List<String> trySuggestions(CubeforestProcess demo) {
        return SUGGESTION.matcher(demo.out()).results().map(DemoIT::answer).toList();
    }

    private static String answer(MatchResult suggestion) {
        return CommandResult.run("query", "--server", suggestion.group(1), "--format", "csv", suggestion.group(2))
                .succeeded()
                .out();
    }
}
