package io.cubeforest.cli;

import io.cubeforest.service.engine.WorkerPools;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs a command that stops when the demo that started it is gone, even if that was killed. */
final class DemoChild {
    private DemoChild() {}

    /** Returns the words that start such a process, on this Java and with its options. */
    static List<String> launcher() {
        List<String> words = new ArrayList<>();
        words.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        // An agent or a management port of this process would clash with its twin.
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(option -> !option.matches("-(agent|javaagent|Dcom\\.sun\\.management).*"))
                .forEach(words::add);
        words.addAll(List.of("-cp", System.getProperty("java.class.path"), DemoChild.class.getName()));
        return words;
    }

    public static void main(String[] args) {
        WorkerPools.daemons("tether").newThread(DemoChild::exitWithDemo).start();
        Main.main(args);
    }

    private static void exitWithDemo() {
        try {
            System.in.transferTo(OutputStream.nullOutputStream());
        } catch (IOException expected) {
            // A broken pipe says the same as its end: the demo is gone.
        }
        System.exit(1);
    }
}
