package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the launchers in a bare checkout, with scripts in place of the JDK and Maven. */
class LauncherIT {
    @TempDir
    Path directory;

    private Path checkout;
    private Path launcher;
    private Map<String, String> environment;

    @BeforeEach
    void makeCheckout() throws IOException {
        checkout = directory.resolve("a checkout");
        for (String module : List.of("schemas", "forest-store", "client", "ingest", "query-service", "cli")) {
            Files.createDirectories(checkout.resolve(module + "/src/main/sh"));
        }
        for (String file : List.of("cubeforest", "pom.xml", "cli/pom.xml", "cli/src/main/sh/cubeforest")) {
            Files.copy(Path.of("..", file), checkout.resolve(file), StandardCopyOption.COPY_ATTRIBUTES);
        }
        launcher = Files.createSymbolicLink(directory.resolve("link"), Path.of("a checkout/cubeforest"));
        Path jdk = directory.resolve("a jdk");
        environment = Map.of(
                "JAVA_HOME",
                jdk.toString(),
                "JAVA_OPTS",
                "",
                "PATH",
                jdk.resolve("bin") + File.pathSeparator + System.getenv("PATH"));
        jdk("17.0.9");
        tool("mvn", "echo build >>builds; echo WARNING; sleep 1; touch cli/target/cubeforest.jar");
    }

    @Test
    void buildsOnceForLaunchersThatStartTogetherAndAgainAfterAChange() throws Exception {
        try (ShellProcess first = new ShellProcess(directory, environment, launcher, "two words");
                ShellProcess second = new ShellProcess(directory, environment, launcher, "*")) {
            assertThat(first.await().succeeded().out()).endsWith("cubeforest.jar\ntwo words\n");
            assertThat(second.await().succeeded().out()).endsWith("cubeforest.jar\n*\n");
            assertThat(first.await().err() + second.await().err())
                    .containsOnlyOnce("Building")
                    .doesNotContain("WARNING");
        }
        assertThat(run().succeeded().err()).isEmpty();
        assertThat(Files.readAllLines(checkout.resolve("builds"))).hasSize(1);

        Files.setLastModifiedTime(checkout.resolve("cli/target/built"), FileTime.fromMillis(0));
        tool("mvn", "echo it does not compile; exit 1");
        assertThat(run()).isEqualTo(run()).satisfies(failed -> {
            assertThat(failed.err()).contains("it does not compile", "the build failed");
            assertThat(failed.out()).isEmpty();
            assertThat(failed.exit()).isOne();
        });
    }

    @Test
    void saysThatJavaIsTooOldAndQuietensANewOne() throws Exception {
        jdk("1.8.0_402");
        assertThat(run().err()).contains("needs a JDK, version 17 or newer", "is 1.8.0_402");
        jdk("17");
        assertThat(run().succeeded().out()).doesNotContain("unsafe");
        jdk("25-ea");
        assertThat(run().succeeded().out()).contains("--sun-misc-unsafe-memory-access=allow");
        jdk("11.0.22");
        assertThat(run().err()).contains("needs Java 17 or newer", "is 11.0.22");
    }

    @Test
    void usesAnArchiveOfClassesOnlyWithTheJarsThatItWasMadeFor() throws Exception {
        archivingJdk("echo classes >\"${word#*=}\"");
        String archive = run("--archive-classes").succeeded().out().strip();
        assertThat(run("query").out()).contains("-XX:SharedArchiveFile=" + archive + "\n");

        Files.writeString(checkout.resolve("cli/target/cubeforest.jar"), "another build");
        assertThat(run("query").succeeded().out()).doesNotContain("SharedArchiveFile");
        await().atMost(CubeforestProcess.PATIENCE)
                .until(() -> run("serve").out().contains("SharedArchiveFile"));
        assertThat(Path.of(archive)).doesNotExist();
    }

    @Test
    void goesOnWithoutAnArchiveThatJavaCannotMake() throws Exception {
        archivingJdk("echo half >\"${word#*=}\"; exit 1");

        assertThat(run("--archive-classes").err()).contains("could not make");
        assertThat(run("query").succeeded().out()).doesNotContain("SharedArchiveFile");
    }

    @Test
    void leavesTheChoiceOfCollectorToTheUser() throws Exception {
        Map<String, String> chosen = new HashMap<>(environment);
        chosen.put("JAVA_OPTS", "-Xshare:auto");
        assertThat(ShellProcess.run(directory, chosen, launcher, "load").out()).contains("UseSerialGC");
        chosen.put("JAVA_TOOL_OPTIONS", "-XX:+UseG1GC");
        assertThat(ShellProcess.run(directory, chosen, launcher, "load").out()).doesNotContain("UseSerialGC");
    }

    /** Makes a Java that does this when it is to write an archive, whose option is then {@code $word}. */
    private void archivingJdk(String dump) throws IOException {
        tool("java", """
                case $1 in
                  -version) echo 'openjdk version "17"' >&2 ;;
                  -Xshare:dump) for word; do case $word in *SharedArchiveFile=*) %s ;; esac; done ;;
                  *) printf '%%s\\n' "$@" ;;
                esac""".formatted(dump));
    }

    private CommandResult run(String command) throws Exception {
        return ShellProcess.run(directory, environment, launcher, command);
    }

    private CommandResult run() throws Exception {
        return ShellProcess.run(directory, environment, launcher);
    }

    private void jdk(String version) throws IOException {
        tool("javac", "echo javac " + version);
        tool(
                "java",
                "if [ \"$1\" = -version ]; then echo 'openjdk version \"" + version
                        + "\"' >&2; else printf '%s\\n' \"$@\"; fi");
    }

    private void tool(String name, String body) throws IOException {
        ShellProcess.script(directory.resolve("a jdk/bin").resolve(name), body);
    }
}
