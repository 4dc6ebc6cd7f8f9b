package io.cubeforest.formats.protobuf;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.Fields;
import java.util.List;
import java.util.stream.Stream;

/**
 * The part of Confluent's framing that says which of a file's messages a record is: a count, and then each index on the
 * way down to it, all as zigzag numbers. A count of 0 stands for the first message. One thread uses it at a time.
 */
public final class MessageIndexes {
    private final List<Descriptor> topLevel;
    private int end;

    public MessageIndexes(FileDescriptor file) {
        this.topLevel = file.getMessageTypes();
    }

    /** Returns the message that the indexes at an offset name, or throws {@link BadEventException}. */
    public Descriptor read(byte[] bytes, int offset) {
        WireInput in = new WireInput(bytes, WireInput.span(offset, bytes.length - offset));
        long count = next(in);
        Descriptor message = at(topLevel, count == 0 ? 0 : next(in));
        for (long depth = 1; depth < count; depth++) {
            message = nested(message, next(in));
        }
        end = in.position();
        return message;
    }

    /** Returns where the indexes that were last read end. */
    public int end() {
        return end;
    }

    private static long next(WireInput in) {
        long index = CodedInputStream.decodeZigZag64(in.readVarint());
        if (index < 0) {
            throw unknown();
        }
        return index;
    }

    /** Some serializers count the types that stand for maps' entries, and some do not. */
    private static Descriptor nested(Descriptor outer, long index) {
        List<Descriptor> all = outer.getNestedTypes();
        List<Descriptor> declared =
                all.stream().filter(type -> !type.getOptions().getMapEntry()).toList();
        List<Descriptor> readings = Stream.of(all, declared)
                .filter(types -> index < types.size())
                .map(types -> types.get((int) index))
                .filter(declared::contains)
                .distinct()
                .toList();
        if (readings.size() > 1) {
            throw new BadEventException(
                    "the record may be %s or %s, as serializers number the messages after a map differently; declare it at the top of its file"
                            .formatted(
                                    Fields.quote(readings.get(0).getName()),
                                    Fields.quote(readings.get(1).getName())));
        }
        return at(readings, 0);
    }

    private static Descriptor at(List<Descriptor> messages, long index) {
        if (index >= messages.size()) {
            throw unknown();
        }
        return messages.get((int) index);
    }

    private static BadEventException unknown() {
        return new BadEventException("the record's message indexes name no message of its Protobuf schema");
    }
}
