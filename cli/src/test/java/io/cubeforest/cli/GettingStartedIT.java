package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cubeforest.cli.dev.Ports;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the getting-started page in a real shell, with free ports in place of its own. */
class GettingStartedIT {
    private static final Pattern BLOCK = Pattern.compile("(?s)```(\\w+)\n(.*?)```");
    private static final Pattern PORT = Pattern.compile("(?<=port |127\\.0\\.0\\.1:)\\d+");
    private static final Pattern SERVER = Pattern.compile("\\./cubeforest (dev|ingest|serve) ");
    private static final Pattern CONSOLE = Pattern.compile("<(http://127[^>]+)>");

    private final Deque<CubeforestProcess> terminals = new ArrayDeque<>();

    @TempDir
    Path directory;

    @AfterEach
    void closeTerminals() throws IOException {
        for (CubeforestProcess terminal : terminals) {
            terminal.close();
        }
    }

    @Test
    void everyCommandWorksAndPrintsWhatThePageShows() throws Exception {
        Map<String, String> ports = new HashMap<>();
        String page = PORT.matcher(Files.readString(Path.of("../docs/using/getting-started.md")))
                .replaceAll(port -> ports.computeIfAbsent(port.group(), any -> Integer.toString(Ports.free())));
        List<MatchResult> blocks = BLOCK.matcher(page).results().toList();
        assertThat(blocks).extracting(block -> block.group(1)).contains("csv", "sh", "text");

        String script = "";
        String printed = "";
        for (MatchResult block : blocks) {
            String text = block.group(2);
            switch (block.group(1)) {
                case "csv" -> Files.writeString(directory.resolve("sales.csv"), text);
                case "sh" -> {
                    script = text;
                    printed = run(script);
                }
                case "text" -> {
                    if (!printed.equals(text)) {
                        awaitAnswer(script, text);
                    }
                }
                default -> throw new AssertionError("a block that is not checked: " + block.group());
            }
        }

        URI console = URI.create(
                CONSOLE.matcher(page).results().findFirst().orElseThrow().group(1));
        assertThat(HttpClient.newHttpClient()
                        .send(HttpRequest.newBuilder(console).build(), HttpResponse.BodyHandlers.ofString())
                        .body())
                .contains("<title>Cubeforest</title>");
    }

    /** A reader is slower than this test, which may ask before ingest has caught up. */
    private void awaitAnswer(String script, String expected) {
        await().atMost(CubeforestProcess.PATIENCE)
                .pollInSameThread()
                .untilAsserted(() -> assertThat(run(script)).isEqualTo(expected));
    }

    /** Runs a block to its end, or if it starts a server until that is ready, and returns its output. */
    private String run(String script) throws Exception {
        CubeforestProcess shell = CubeforestProcess.builder()
                .through("sh", "-ec", "cd \"$0\"\n" + script.replace("./cubeforest", "\"$@\""), directory.toString())
                .start();
        terminals.push(shell);
        if (SERVER.matcher(script).find()) {
            shell.awaitReady();
        } else {
            assertThat(shell.awaitExit()).as(() -> script + shell.err()).isZero();
        }
        return shell.out();
    }
}
