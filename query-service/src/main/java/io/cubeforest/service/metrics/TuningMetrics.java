package io.cubeforest.service.metrics;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;

/** Counts the times that a process has set out to change a forest by itself. */
public final class TuningMetrics {
    private final Counter changed;
    private final Counter failed;

    public TuningMetrics(MeterRegistry registry) {
        this.changed = counter(registry, "changed");
        this.failed = counter(registry, "failed");
    }

    public void tuned(boolean succeeded) {
        (succeeded ? changed : failed).increment();
    }

    private static Counter counter(MeterRegistry registry, String outcome) {
        return Counter.builder("cubeforest.tunings")
                .description("Automatic changes of the forest since the start")
                .tag("outcome", outcome)
                .register(registry);
    }
}
