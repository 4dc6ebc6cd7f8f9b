package io.cubeforest.ingest.prepare;

import io.cubeforest.formats.event.FieldHistory;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.internal.text.Escapes;
import java.util.LinkedHashSet;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What the raw records have shown since the start, over all partitions. Its users synchronise on it. */
final class FieldHistories {
    private static final Logger LOG = LoggerFactory.getLogger(FieldHistories.class);

    /** Of the fields that are read from a raw record. */
    final FieldHistory raw;

    /** Of the cube's fields, once tables are joined. */
    final FieldHistory clean;

    private Set<String> logged = Set.of();

    FieldHistories(PrepareConfig config) {
        this.raw = new FieldHistory(config.rawFields);
        this.clean = new FieldHistory(Fields.of(config.cube));
    }

    /** Keeps what a record has shown, and logs each warning when it arises. */
    void recordCounted(int events) {
        raw.recordCounted(events);
        clean.recordCounted(events);
        boolean rawChanged = raw.takeChanged();
        if (clean.takeChanged() || rawChanged) {
            Set<String> now = new LinkedHashSet<>(raw.warnings());
            now.addAll(clean.warnings());
            now.stream()
                    .filter(warning -> !logged.contains(warning))
                    .forEach(warning -> LOG.warn("{}", Escapes.printable(warning)));
            logged = now;
        }
    }

    void recordRejected() {
        raw.recordRejected();
        clean.recordRejected();
    }
}
