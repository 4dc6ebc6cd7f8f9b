package io.cubeforest.bench.large;

import io.cubeforest.bench.harness.Mismatch;
import io.cubeforest.bench.harness.Report;
import io.cubeforest.bench.harness.Scratch;
import java.io.IOException;
import java.nio.file.Path;

/** Ingest of events that each bring a new customer, beside that of the standard events, both in a heap of 1 GB. */
public final class NewMembers {
    static final int COUNT = 10_000_000;

    private NewMembers() {}

    public static void measure(double scale, Report report) throws IOException, InterruptedException {
        int customers = (int) Math.round(COUNT * Math.min(1, scale));
        try (Scratch scratch = new Scratch()) {
            Path file = scratch.directory().resolve("sales");
            Spool spool = new Spool(file);
            spool.writeTpch(scale);
            Trial.run("known_members", "1g", Trial.Kind.INGEST, file, scale, report);
            spool.writeDistinctCustomers(customers);
            Trial.run("new_members", "1g", Trial.Kind.INGEST, file, scale, report);
        }
        Mismatch.check("the store", "how many customers it has", customers, (int) report.get("new_members_customers"));
        report.ratio("new_members_vs_known", "new_members_events_per_s", "known_members_events_per_s");
    }
}
