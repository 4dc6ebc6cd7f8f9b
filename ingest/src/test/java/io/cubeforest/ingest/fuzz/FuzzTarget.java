package io.cubeforest.ingest.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.error.CubeforestException;
import java.util.List;
import java.util.function.Consumer;

/**
 * Code that reads untrusted bytes. It may refuse them, and anything else that it throws is a fault.
 *
 * @param seeds valid inputs, from which a fuzzer sets out
 */
record FuzzTarget(String name, List<byte[]> seeds, Consumer<byte[]> reader) {
    /** The most that one input of a few kilobytes may allocate, which allows for loading classes. */
    private static final long ALLOCATED_BYTES_MAX = 256L << 20;

    private static final com.sun.management.ThreadMXBean THREADS =
            (com.sun.management.ThreadMXBean) java.lang.management.ManagementFactory.getThreadMXBean();

    static List<FuzzTarget> all() {
        return RecordTargets.all();
    }

    /** Returns whether the input was accepted. */
    boolean run(byte[] input) {
        long before = THREADS.getCurrentThreadAllocatedBytes();
        try {
            reader.accept(input);
            return true;
        } catch (CubeforestException refusal) {
            return false;
        } finally {
            assertThat(THREADS.getCurrentThreadAllocatedBytes() - before).isLessThan(ALLOCATED_BYTES_MAX);
        }
    }

    @Override
    public String toString() {
        return name;
    }
}
