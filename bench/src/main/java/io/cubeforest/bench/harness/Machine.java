package io.cubeforest.bench.harness;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** What a run's figures depend on. */
public final class Machine {
    private Machine() {}

    public static String describe() throws IOException {
        OperatingSystemMXBean system = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
        Path scratch = Path.of(System.getProperty("java.io.tmpdir"));
        return "%s, %d cores, %d GiB, load %d at the start; %s %s; files on %s; %s %s"
                .formatted(
                        processor(),
                        system.getAvailableProcessors(),
                        Math.round((double) system.getTotalMemorySize() / (1 << 30)),
                        Math.round(system.getSystemLoadAverage()),
                        system.getName(),
                        system.getVersion(),
                        Files.getFileStore(scratch).type(),
                        System.getProperty("java.vm.name"),
                        Runtime.version());
    }

    private static String processor() throws IOException {
        Path info = Path.of("/proc/cpuinfo");
        return (Files.isReadable(info) ? Files.readAllLines(info) : List.<String>of())
                .stream()
                        .filter(line -> line.startsWith("model name"))
                        .map(line -> line.substring(line.indexOf(':') + 1).strip())
                        .findFirst()
                        .orElse(System.getProperty("os.arch"));
    }
}
