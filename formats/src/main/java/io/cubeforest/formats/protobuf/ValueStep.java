package io.cubeforest.formats.protobuf;

import io.cubeforest.formats.event.FieldSink;
import java.util.List;

/** Gives a sink whatever is wanted from one value of a known type. */
@FunctionalInterface
interface ValueStep {
    /** Takes a value as {@link WireInput#read} gave it. Of every type, 0 is the default. */
    void give(byte[] bytes, long value, FieldSink sink);

    static ValueStep all(List<ValueStep> list) {
        ValueStep[] steps = list.toArray(ValueStep[]::new);
        if (steps.length == 1) {
            return steps[0];
        }
        return (bytes, value, sink) -> {
            for (ValueStep step : steps) {
                step.give(bytes, value, sink);
            }
        };
    }
}
