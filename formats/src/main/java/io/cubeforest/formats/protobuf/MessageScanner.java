package io.cubeforest.formats.protobuf;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import com.google.protobuf.WireFormat;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Finds some fields in a message, by Protobuf's rules: they come in any order, the last value counts, the parts of one
 * message are merged, and a member of a oneof clears the others. One thread uses it at a time.
 */
final class MessageScanner {
    private final FieldDescriptor[] wanted;
    private final int[] wireTypes;
    private final boolean[] repeated;
    private final boolean[] merges;

    /** The numbers of the wanted fields and of the other members of their oneofs, in order. */
    private final int[] numbers;

    // By position among those numbers: the position among the wanted or -1, and the wanted ones that it clears.
    private final int[] positions;
    private final int[][] clears;

    private final WireInput in = new WireInput();
    private final WireInput packed = new WireInput();
    private final boolean[] present;
    private final boolean[] copied;
    private final long[] values;
    private final byte[][] sources;

    /** Takes an element of a repeated field. */
    interface ElementVisitor {
        void visit(int position, byte[] bytes, long value, FieldSink sink);
    }

    MessageScanner(List<FieldDescriptor> fields) {
        this.wanted = fields.toArray(FieldDescriptor[]::new);
        this.wireTypes = fields.stream()
                .mapToInt(field -> field.getLiteType().getWireType())
                .toArray();
        this.repeated = new boolean[wanted.length];
        this.merges = new boolean[wanted.length];
        SortedMap<Integer, FieldDescriptor> noticed = new TreeMap<>();
        for (int i = 0; i < wanted.length; i++) {
            repeated[i] = wanted[i].isRepeated();
            merges[i] = wanted[i].getType() == FieldDescriptor.Type.MESSAGE;
            OneofDescriptor choice = wanted[i].getRealContainingOneof();
            (choice == null ? List.of(wanted[i]) : choice.getFields())
                    .forEach(field -> noticed.put(field.getNumber(), field));
        }
        this.numbers = noticed.keySet().stream().mapToInt(Integer::intValue).toArray();
        this.positions = noticed.values().stream().mapToInt(fields::indexOf).toArray();
        this.clears = noticed.values().stream()
                .map(field -> IntStream.range(0, wanted.length)
                        .filter(i -> !wanted[i].equals(field)
                                && field.getRealContainingOneof() != null
                                && field.getRealContainingOneof().equals(wanted[i].getRealContainingOneof()))
                        .toArray())
                .toArray(int[][]::new);
        this.present = new boolean[wanted.length];
        this.copied = new boolean[wanted.length];
        this.values = new long[wanted.length];
        this.sources = new byte[wanted.length][0];
    }

    /** Scans a message in which no wanted field is repeated. */
    MessageScanner scan(byte[] bytes, long span, FieldSink sink) {
        return scan(bytes, span, sink, (position, same, value, unused) -> {});
    }

    MessageScanner scan(byte[] bytes, long span, FieldSink sink, ElementVisitor elements) {
        Arrays.fill(present, false);
        int start = WireInput.start(span);
        for (in.reset(bytes, start, start + WireInput.length(span)); in.hasMore(); ) {
            int tag = in.readTag();
            int wireType = WireFormat.getTagWireType(tag);
            long value = in.read(wireType);
            int noticed = Arrays.binarySearch(numbers, WireFormat.getTagFieldNumber(tag));
            if (noticed < 0) {
                continue;
            }
            for (int other : clears[noticed]) {
                present[other] = false;
            }
            int position = positions[noticed];
            if (position >= 0 && wireType != wireTypes[position]) {
                unpack(position, wireType, bytes, value, sink, elements);
            } else if (position >= 0 && repeated[position]) {
                elements.visit(position, bytes, value, sink);
            } else if (position >= 0) {
                keep(position, bytes, value);
            }
        }
        return this;
    }

    private void unpack(int position, int wireType, byte[] bytes, long span, FieldSink sink, ElementVisitor elements) {
        if (wireType != WireFormat.WIRETYPE_LENGTH_DELIMITED || !wanted[position].isPackable()) {
            throw WireInput.malformed(Fields.quote(wanted[position].getName()) + " has the wire type " + wireType);
        }
        int start = WireInput.start(span);
        for (packed.reset(bytes, start, start + WireInput.length(span)); packed.hasMore(); ) {
            elements.visit(position, bytes, packed.read(wireTypes[position]), sink);
        }
    }

    private void keep(int position, byte[] bytes, long value) {
        if (present[position] && merges[position]) {
            append(position, bytes, value);
        } else {
            present[position] = true;
            sources[position] = bytes;
            values[position] = value;
            copied[position] = false;
        }
    }

    /** Two messages end to end are the encoding of their merger. The copy grows by doubling, so many parts stay cheap. */
    private void append(int position, byte[] bytes, long more) {
        int had = WireInput.length(values[position]);
        int length = had + WireInput.length(more);
        if (!copied[position] || length > sources[position].length) {
            byte[] copy = new byte[2 * length];
            System.arraycopy(sources[position], WireInput.start(values[position]), copy, 0, had);
            sources[position] = copy;
            copied[position] = true;
        }
        System.arraycopy(bytes, WireInput.start(more), sources[position], had, WireInput.length(more));
        values[position] = WireInput.span(0, length);
    }

    boolean has(int position) {
        return present[position];
    }

    /** Returns a wanted field's value, or its type's default. */
    long value(int position) {
        return present[position] ? values[position] : 0;
    }

    /** Returns the bytes that {@link #value} lies in. */
    byte[] bytes(int position) {
        return sources[position];
    }

    /** Returns the value of a string. */
    String text(int position) {
        return Scalars.strictText(bytes(position), value(position));
    }
}
