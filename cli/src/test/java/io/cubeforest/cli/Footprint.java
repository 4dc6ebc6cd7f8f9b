package io.cubeforest.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a Java process on Linux holds: its heap after a full collection, its open files and its memory maps. */
record Footprint(long heapKib, long files, long maps) {
    private static final Pattern TOTAL = Pattern.compile("Total\\s+\\d+\\s+(\\d+)");

    static Footprint of(CubeforestProcess process) throws IOException {
        String pid = Long.toString(process.handle().pid());
        String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
        Process histogram = new ProcessBuilder(jcmd, "-J-XX:TieredStopAtLevel=1", pid, "GC.class_histogram")
                .redirectErrorStream(true)
                .start();
        String output = new String(histogram.getInputStream().readAllBytes(), UTF_8);
        Matcher total = TOTAL.matcher(output);
        assertThat(total.find()).as(output).isTrue();
        try (Stream<Path> files = Files.list(Path.of("/proc", pid, "fd"))) {
            return new Footprint(
                    Long.parseLong(total.group(1)) >> 10,
                    files.count(),
                    Files.readAllLines(Path.of("/proc", pid, "maps")).size());
        }
    }
}
