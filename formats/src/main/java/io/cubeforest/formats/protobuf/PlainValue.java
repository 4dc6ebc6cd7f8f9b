package io.cubeforest.formats.protobuf;

import com.google.protobuf.Descriptors.FieldDescriptor;
import io.cubeforest.cube.Field;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.ValueSink;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads a value that steers the reading, such as a map's key or a change's operation, as text. */
final class PlainValue {
    private final @Nullable ValueStep step;
    private final ValueSink sink;
    private final @Nullable Object[] value = new Object[1];

    PlainValue(FieldDescriptor type) {
        Fields fields = Fields.of(List.of(new Field(type.getName(), true)));
        this.step = type.getType() == FieldDescriptor.Type.MESSAGE
                ? WellKnownTypes.of(type.getMessageType(), fields, 0)
                : Scalars.of(type, 0);
        this.sink = new ValueSink(fields);
    }

    String of(byte[] bytes, long encoded) {
        sink.into(value);
        if (step != null) {
            step.give(bytes, encoded, sink);
        }
        return Objects.toString(value[0], "");
    }
}
