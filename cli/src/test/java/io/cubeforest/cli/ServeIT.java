package io.cubeforest.cli;

import static io.cubeforest.cli.CitySales.BY_CITY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ServeIT {
    private static final Pattern READY = Pattern.compile("gRPC on (\\S+:(\\d+)), HTTP on http://(\\S+:(\\d+))");

    @Test
    void servesAStoreThatAnotherProcessMakesAndChanges(@TempDir Path directory) throws Exception {
        Path store = directory.resolve("store");
        try (CubeforestProcess serve =
                CubeforestProcess.start("serve", "--store", store, "--port", 0, "--http-port", 0, "--warm-up", "1s")) {
            Matcher ready = READY.matcher(serve.awaitReady());
            assertThat(ready.find()).isTrue();
            assertThat(serve.err()).doesNotContain("warm up");
            assertThat(store).doesNotExist();
            String server = ready.group(1);
            assertFails(1, "no store", "query", "--server", server, BY_CITY);

            CitySales.store(store, "Köln", null);
            CommandResult.run("query", "--server", server, BY_CITY).succeeded();
            CitySales.store(store, "東京");
            await().atMost(CubeforestProcess.PATIENCE)
                    .until(() -> CommandResult.run("query", "--server", server, BY_CITY)
                            .out()
                            .contains("東京"));
            for (String format : List.of("table", "csv", "json")) {
                assertThat(CommandResult.run("query", "--server", server, "--format", format, BY_CITY + "; DESCRIBE"))
                        .isEqualTo(
                                CommandResult.run("query", "--store", store, "--format", format, BY_CITY + "; DESCRIBE")
                                        .succeeded());
            }

            assertFails(2, "did you mean 'city'", "query", "--server", server, "SELECT DISTINCT ctiy FROM sales");
            assertFails(1, "gRPC port", "query", "--server", ready.group(3), BY_CITY);
            assertFails(
                    1, "cannot listen for gRPC", "serve", "--store", store, "--port", ready.group(2), "--http-port", 0);
            assertFails(
                    1,
                    "cannot listen for HTTP",
                    "serve",
                    "--store",
                    store,
                    "--port",
                    0,
                    "--http-port",
                    ready.group(4),
                    "--warm-up",
                    "1d");
            assertThat(serve.terminate()).isZero();
            assertFails(1, "no answer from " + server, "query", "--server", server, BY_CITY);
        }
    }

    private static void assertFails(int exit, String message, Object... arguments) {
        CommandResult result = CommandResult.run(arguments);
        assertThat(result.err()).contains(message);
        assertThat(result.exit()).isEqualTo(exit);
    }
}
