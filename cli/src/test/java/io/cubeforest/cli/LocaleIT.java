package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Text beyond ASCII under locales that are not installed. Scripts carry it, so the test's own locale has no part. */
@EnabledOnOs(OS.LINUX)
class LocaleIT {
    private static final String LAUNCHER = "sh \"$LAUNCHER\"";
    private static final String JAVA = "\"$JAVA_HOME/bin/java\" -jar \"$CUBEFOREST_JAR\"";
    private static final String COUNT =
            " query --store store --format csv \"SELECT shop, count(*) FROM sales WHERE shop = '%s' GROUP BY 1\"";

    @TempDir
    static Path directory;

    @BeforeAll
    static void load() throws Exception {
        SalesFeed feed = SalesFeed.of(directory, "unused");
        Path sales = Files.writeString(
                directory.resolve("sales.jsonl"), SalesFeed.json("Köln", 1) + "\n" + SalesFeed.json("Köln", 2));
        CommandResult.run("load", "--cube", feed.cubeFile(), "--store", feed.store(), sales)
                .succeeded();
    }

    @ParameterizedTest
    @ValueSource(strings = {"LANG=xx_XX.UTF-8", "LC_CTYPE=UTF-8", "LANG=C.UTF-8 LC_TIME=xx_XX.UTF-8"})
    void theLauncherKeepsArgumentsFileNamesAndOutput(String locale) throws Exception {
        CommandResult result = run("ln -s store Läden; trap 'rm Läden' EXIT; " + locale + " " + LAUNCHER
                + COUNT.formatted("Köln").replace("--store store", "--store Läden"));

        assertThat(result.succeeded().out()).endsWith("\nKöln,2\n");
        assertThat(result.err()).isEmpty();
    }

    @Test
    void whatJavaCouldNotDecodeIsRefused() throws Exception {
        assertRefused(run("LANG=xx_XX.UTF-8 " + JAVA + COUNT.formatted("Köln")), "argument 6");
        assertRefused(run("CUBEFOREST_STORE=Läden " + JAVA + " status"), "CUBEFOREST_STORE");
        assertRefused(run(LAUNCHER + COUNT.formatted("$(printf 'K\\366ln')")), "is not text in UTF-8");
        run(LAUNCHER + COUNT.formatted("K\uFFFDln")).succeeded();
    }

    private static void assertRefused(CommandResult result, String what) {
        assertThat(result.err()).contains(what, "LC_ALL=C.UTF-8");
        assertThat(result.out()).isEmpty();
        assertThat(result.exit()).isEqualTo(2);
    }

    private static CommandResult run(String line) throws Exception {
        Map<String, String> paths = Map.of(
                "LAUNCHER", Path.of("src/main/sh/cubeforest").toAbsolutePath().toString(),
                "CUBEFOREST_JAR",
                        Path.of("target/cubeforest.jar").toAbsolutePath().toString());
        return ShellProcess.run(
                directory, paths, ShellProcess.script(directory.resolve("run"), "unset LANG LC_ALL LC_CTYPE\n" + line));
    }
}
