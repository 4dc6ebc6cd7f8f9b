package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@DisabledIfSystemProperty(named = "quick", matches = ".*", disabledReason = "a quick build makes no tarball")
class TarballIT {
    @TempDir
    static Path directory;

    private static Path home;

    @BeforeAll
    static void unpack() throws Exception {
        Path target = Path.of("target").toAbsolutePath();
        String name;
        try (JarFile jar = new JarFile(target.resolve("cubeforest.jar").toFile())) {
            name = "cubeforest-" + jar.getManifest().getMainAttributes().getValue("Implementation-Version");
        }
        Path place = Files.createDirectory(directory.resolve("program files"));
        ShellProcess.run(place, Map.of(), "tar", "-xzf", target.resolve(name + ".tar.gz"))
                .succeeded();
        home = place.resolve(name);
    }

    @Test
    void runsTheMainJobThroughALinkFromAnotherDirectory() throws Exception {
        Path work = Files.createDirectory(directory.resolve("my work"));
        Path link = Files.createSymbolicLink(work.resolve("link"), work.relativize(home.resolve("bin/cubeforest")));
        Files.writeString(
                work.resolve("my sales.csv"), "Date,Shop,Amount\n2024-01-30,north,1000.50\n2024-02-01,south,2.25\n");

        CommandResult demo = ShellProcess.run(
                work,
                Map.of(),
                link,
                "demo",
                "--port",
                0,
                "--http-port",
                0,
                "--pg-port",
                0,
                "--duration",
                "1ms",
                "my sales.csv");

        assertThat(demo.succeeded().out()).contains("With all 2 events", "1000.50", "2.25");
        assertThat(demo.err()).doesNotContain("WARN");
    }

    @Test
    void holdsTheLicenceTheManualAndEveryLibraryThatTheJarNames() throws IOException {
        assertThat(home.resolve("LICENSE")).hasSameTextualContentAs(Path.of("../LICENSE"));
        assertThat(home.resolve("docs/operating/deployment.md")).isNotEmptyFile();
        assertThat(home.resolve("CHANGELOG.md")).isNotEmptyFile();
        assertThat(home.resolve("SECURITY.md")).isNotEmptyFile();
        try (JarFile jar = new JarFile(home.resolve("cubeforest.jar").toFile())) {
            assertThat(jar.getManifest()
                            .getMainAttributes()
                            .getValue("Class-Path")
                            .split(" ", -1))
                    .allSatisfy(library -> assertThat(home.resolve(library)).isRegularFile());
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            rocksdbjni  | linux64. linux64-musl. linux-aarch64. linux-aarch64-musl. osx-x86_64. osx-arm64. win64.
            zstd-jni    | linux/amd64/ linux/aarch64/ darwin/x86_64/ darwin/aarch64/ win/amd64/ win/aarch64/ win/x86/
            snappy-java | Linux/x86_64/ Linux/aarch64/ Mac/x86_64/ Mac/aarch64/ Windows/x86_64/ Windows/aarch64/ Windows/x86/
            """)
    void holdsNativeLibrariesForItsPlatformsAndNoOthers(String artifact, String platforms) throws IOException {
        try (JarFile jar = new JarFile(library(artifact).toFile())) {
            List<String> natives = jar.stream()
                    .map(JarEntry::getName)
                    .filter(name -> name.matches(".*\\.(so|dll|dylib|jnilib)"))
                    .toList();
            assertThat(platforms.split(" ", -1))
                    .hasSameSizeAs(natives)
                    .allSatisfy(platform -> assertThat(natives).anyMatch(name -> name.contains(platform)));
        }
    }

    @Test
    void completesCommandsAndFlags() throws Exception {
        String complete =
                "source completion/cubeforest.bash; COMP_WORDS=(\"$@\"); COMP_CWORD=$(($# - 1)); COMP_LINE=\"$*\";"
                        + " _complete_cubeforest; echo \"${COMPREPLY[@]}\"";
        assertThat(ShellProcess.run(home, Map.of(), "bash", "-c", complete, "bash", "cubeforest", "ser")
                        .out())
                .isEqualTo("serve\n");
        assertThat(ShellProcess.run(home, Map.of(), "bash", "-c", complete, "bash", "cubeforest", "serve", "--tls-k")
                        .out())
                .isEqualTo("--tls-key\n");
    }

    @Test
    void theLibrariesAreNamedModulesWithNothingOfOthersInside() throws IOException {
        assertThat(module("forest-store").name()).isEqualTo("io.cubeforest.store");
        assertThat(module("forest-store").packages()).allMatch(name -> name.startsWith("io.cubeforest."));
        assertThat(module("client").name()).isEqualTo("io.cubeforest.client");
        assertThat(module("client").packages()).containsExactly("io.cubeforest.client");
    }

    private static ModuleDescriptor module(String artifact) throws IOException {
        return ModuleFinder.of(library(artifact)).findAll().iterator().next().descriptor();
    }

    private static Path library(String artifact) throws IOException {
        try (DirectoryStream<Path> jars = Files.newDirectoryStream(home.resolve("lib"), artifact + "-[0-9]*.jar")) {
            return jars.iterator().next();
        }
    }
}
