package io.cubeforest.formats.protobuf;

import com.google.protobuf.Descriptors.Descriptor;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.EventSink;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.Outline;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads the wanted fields of one schema's messages, without building them. One thread uses it at a time. */
public final class ProtobufEventReader {
    private record Compiled(Descriptor type, ValueStep step, Outline outline) {}

    private final Fields fields;
    private final Map<Descriptor, Compiled> readers = new HashMap<>();
    /** Records come in long runs of one type. */
    private @Nullable Compiled last;

    public ProtobufEventReader(Fields fields) {
        this.fields = fields;
    }

    /** Reads a message that runs from an offset to the end, or throws {@link BadEventException}. */
    public void read(Descriptor type, byte[] bytes, int offset, EventSink sink) {
        Compiled reader = last;
        if (reader == null || !reader.type().equals(type)) {
            reader =
                    readers.computeIfAbsent(type, same -> new Compiled(type, compile(type), new ProtobufOutline(type)));
            last = reader;
        }
        sink.describe(reader.outline());
        sink.beginEvent(1);
        reader.step().give(bytes, WireInput.span(offset, bytes.length - offset), sink.fields());
        sink.endEvent();
    }

    /** A type that cannot supply the fields rejects only its own records, and is not compiled again for each. */
    private ValueStep compile(Descriptor type) {
        try {
            ValueStep read = new MessageCompiler(fields).message(type, fields.paths());
            if (!fields.takesChanges()) {
                return read;
            }
            ValueStep oldRow = new MessageCompiler(fields.ofOldRow()).message(type, fields.paths());
            return (bytes, value, sink) -> {
                read.give(bytes, value, sink);
                sink.oldRow(target -> oldRow.give(bytes, value, target));
            };
        } catch (BadEventException e) {
            return (bytes, value, sink) -> {
                throw e;
            };
        }
    }
}
