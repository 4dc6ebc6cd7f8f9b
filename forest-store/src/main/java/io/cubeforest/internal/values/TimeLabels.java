package io.cubeforest.internal.values;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Remembers the labels of recent spans, since making one takes longer than all else that its row needs. For any thread. */
public final class TimeLabels {
    private static final int SLOTS = 1 << 12;
    private static final Map<TimeSpans, TimeLabels> BY_SPANS = new ConcurrentHashMap<>();

    private final TimeSpans spans;

    /** Threads race to fill a slot, which is harmless as a label is immutable. */
    private final @Nullable Label[] slots = new Label[SLOTS];

    private record Label(int span, Object value) {}

    private TimeLabels(TimeSpans spans) {
        this.spans = spans;
    }

    /** There are some sixty calendars in all, so none is ever dropped. */
    public static TimeLabels of(TimeSpans spans) {
        return BY_SPANS.computeIfAbsent(spans, TimeLabels::new);
    }

    /** Returns {@link TimeSpans#label}. */
    public Object get(int span) {
        Label label = slots[span & (SLOTS - 1)];
        if (label == null || label.span != span) {
            label = new Label(span, spans.label(span));
            slots[span & (SLOTS - 1)] = label;
        }
        return label.value;
    }
}
