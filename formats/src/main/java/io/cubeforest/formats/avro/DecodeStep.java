package io.cubeforest.formats.avro;

import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.FieldSink;
import java.util.List;

/** Consumes one value of a known type, and gives the sink whatever is wanted from it. */
@FunctionalInterface
interface DecodeStep {
    /** For a type that takes no bytes. */
    DecodeStep NOTHING = (in, sink) -> {};

    void read(AvroInput in, FieldSink sink);

    static DecodeStep sequence(List<DecodeStep> all) {
        DecodeStep[] steps = all.stream().filter(step -> step != NOTHING).toArray(DecodeStep[]::new);
        if (steps.length <= 1) {
            return steps.length == 0 ? NOTHING : steps[0];
        }
        return (in, sink) -> {
            for (DecodeStep step : steps) {
                step.read(in, sink);
            }
        };
    }

    static DecodeStep union(List<DecodeStep> all) {
        DecodeStep[] branches = all.toArray(DecodeStep[]::new);
        return (in, sink) -> branches[in.readIndex(branches.length)].read(in, sink);
    }

    /** Runs two steps on the same bytes. */
    static DecodeStep both(DecodeStep first, DecodeStep second) {
        return (in, sink) -> {
            int start = in.position();
            first.read(in, sink);
            in.rewind(start);
            second.read(in, sink);
        };
    }

    static DecodeStep reject(BadEventException reason) {
        return (in, sink) -> {
            throw reason;
        };
    }

    /** Tells the sink that the schema lacks a field. It takes no bytes. */
    static DecodeStep undeclared(int field, BadEventException fault) {
        return (in, sink) -> sink.undeclared(field, fault);
    }

    /** Passes over a value that is well formed and yet cannot be read, and tells the sink. */
    static DecodeStep deferring(DecodeStep value, DecodeStep skip, int field) {
        return (in, sink) -> {
            int start = in.position();
            try {
                value.read(in, sink);
            } catch (BadEventException e) {
                in.rewind(start);
                skip.read(in, sink);
                sink.unreadable(field, e);
            }
        };
    }

    /** Runs a step for each item of an array or a map. */
    static DecodeStep blocks(DecodeStep item) {
        return (in, sink) -> {
            for (long count = in.readLong(); count != 0; count = in.readLong()) {
                if (count < 0) {
                    in.readLength();
                }
                // Any item takes a byte or none, so a false count cannot keep us looping.
                for (int left = item == NOTHING ? 0 : in.checkLength(Math.abs(count)); left > 0; left--) {
                    item.read(in, sink);
                }
            }
        };
    }
}
