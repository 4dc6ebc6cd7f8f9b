package io.cubeforest.bench.contenders;

import io.cubeforest.bench.harness.Jvm;
import io.cubeforest.bench.harness.Report;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.store.StoreWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Times opening a store in a new JVM, which includes loading our classes. */
public final class OpenTime {
    private OpenTime() {}

    /** Reports the time to a reader's first answer, and to a writer that is ready. */
    public static void measure(Path store, String prefix, Report report) throws IOException, InterruptedException {
        for (String role : List.of("reader", "writer")) {
            List<String> lines = Jvm.run(List.of("-Xmx1g"), OpenTime.class, role, store);
            report.put(
                    prefix + "open_" + role + "_s",
                    Double.parseDouble(lines.get(lines.size() - 1)),
                    "compacted, in a new JVM");
        }
    }

    public static void main(String[] args) {
        Path store = Path.of(args[1]);
        long start = System.nanoTime();
        if (args[0].equals("writer")) {
            try (StoreWriter writer = StoreWriter.open(store)) {
                System.out.println(Timing.secondsSince(start));
            }
            return;
        }
        try (Forest forest = new Forest(store)) {
            forest.point(List.of("customer"), List.of("Customer#000000001"));
            System.out.println(Timing.secondsSince(start));
        }
    }
}
