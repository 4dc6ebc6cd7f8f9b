package io.cubeforest.files.fuzz;

import com.sun.management.ThreadMXBean;
import io.cubeforest.error.CubeforestException;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Code that reads untrusted bytes. It may refuse them, and anything else that it throws is a fault.
 *
 * @param seeds valid inputs, from which a fuzzer sets out
 */
record FuzzTarget(String name, List<byte[]> seeds, Consumer<byte[]> reader) {
    /** The most that one input of a few kilobytes may allocate. */
    private static final long ALLOCATED_BYTES_MAX = 128L << 20;

    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    static List<FuzzTarget> all() {
        return Stream.of(RecordTargets.all(), FileTargets.all(), SqlTargets.all())
                .flatMap(List::stream)
                .filter(target -> target.name().matches(System.getProperty("fuzz.targets", ".*")))
                .toList();
    }

    /** Returns whether the input was accepted. */
    boolean run(byte[] input) {
        // The first try may also pay for loading and instrumenting classes.
        for (int tries = 0; tries < 2; tries++) {
            long before = THREADS.getCurrentThreadAllocatedBytes();
            boolean accepted = accepts(input);
            if (THREADS.getCurrentThreadAllocatedBytes() - before < ALLOCATED_BYTES_MAX) {
                return accepted;
            }
        }
        throw new AssertionError("an input of " + input.length + " bytes allocated more than " + ALLOCATED_BYTES_MAX);
    }

    private boolean accepts(byte[] input) {
        try {
            reader.accept(input);
            return true;
        } catch (CubeforestException refusal) {
            return false;
        }
    }

    @Override
    public String toString() {
        return name;
    }
}
