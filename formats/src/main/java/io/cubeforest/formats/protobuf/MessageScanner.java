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
    private static final int ONE_BYTE_TAGS = 128;
    private static final int UNUSUAL = -1;

    private final FieldDescriptor[] wanted;
    private final int[] wireTypes;
    private final boolean[] repeated;
    private final boolean[] merges;

    /** The numbers of the wanted fields and of the other members of their oneofs, in order. */
    private final int[] numbers;

    // By position among those numbers: the position among the wanted or -1, and the wanted ones that it clears.
    private final int[] positions;
    private final int[][] clears;

    /** By a tag of one byte: the position of its field, if that is wanted and has one value of this wire type, and no rival. */
    private final int[] usualPositions = new int[ONE_BYTE_TAGS];

    // By position among the wanted. A scan is known by its count, so that the next has nothing to clear.
    private final long[] foundIn;
    private final long[] copiedIn;
    private final long[] values;
    private final byte[][] copies;
    private long scans;

    /** The fields of the message that was scanned last, by their positions among the wanted. */
    final class Found {
        private final byte[] message;

        private Found(byte[] message) {
            this.message = message;
        }

        boolean has(int position) {
            return foundIn[position] == scans;
        }

        /** Returns a field's value, or its type's default. */
        long value(int position) {
            return has(position) ? values[position] : 0;
        }

        /** Returns the bytes that {@link #value} lies in. */
        byte[] bytes(int position) {
            return copiedIn[position] == scans ? copies[position] : message;
        }

        /** Returns the value of a string. */
        String text(int position) {
            return Scalars.strictText(bytes(position), value(position));
        }
    }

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
        this.foundIn = new long[wanted.length];
        this.copiedIn = new long[wanted.length];
        this.values = new long[wanted.length];
        this.copies = new byte[wanted.length][0];
        Arrays.fill(usualPositions, UNUSUAL);
        for (int i = 0; i < wanted.length; i++) {
            long tag = (long) wanted[i].getNumber() << 3 | wireTypes[i];
            if (tag < ONE_BYTE_TAGS && !repeated[i] && wanted[i].getRealContainingOneof() == null) {
                usualPositions[(int) tag] = i;
            }
        }
    }

    /** Scans a message in which no wanted field is repeated. */
    Found scan(byte[] bytes, long span, FieldSink sink) {
        return scan(bytes, span, sink, (position, same, value, unused) -> {});
    }

    Found scan(byte[] bytes, long span, FieldSink sink, ElementVisitor elements) {
        long scan = ++scans;
        for (WireInput in = new WireInput(bytes, span); in.hasMore(); ) {
            int tag = in.readTag();
            long value = in.read(WireFormat.getTagWireType(tag));
            int position = tag >= 0 && tag < ONE_BYTE_TAGS ? usualPositions[tag] : UNUSUAL;
            if (position != UNUSUAL && foundIn[position] != scan) {
                foundIn[position] = scan;
                values[position] = value;
            } else {
                take(tag, bytes, value, sink, elements);
            }
        }
        return new Found(bytes);
    }

    private void take(int tag, byte[] bytes, long value, FieldSink sink, ElementVisitor elements) {
        int noticed = Arrays.binarySearch(numbers, WireFormat.getTagFieldNumber(tag));
        if (noticed < 0) {
            return;
        }
        for (int other : clears[noticed]) {
            foundIn[other] = 0;
            copiedIn[other] = 0;
        }
        int position = positions[noticed];
        if (position < 0) {
            return;
        }
        if (WireFormat.getTagWireType(tag) != wireTypes[position]) {
            unpack(position, WireFormat.getTagWireType(tag), bytes, value, sink, elements);
        } else if (repeated[position]) {
            elements.visit(position, bytes, value, sink);
        } else if (foundIn[position] == scans && merges[position]) {
            append(position, bytes, value);
        } else {
            foundIn[position] = scans;
            values[position] = value;
        }
    }

    private void unpack(int position, int wireType, byte[] bytes, long span, FieldSink sink, ElementVisitor elements) {
        if (wireType != WireFormat.WIRETYPE_LENGTH_DELIMITED || !wanted[position].isPackable()) {
            throw WireInput.malformed(Fields.quote(wanted[position].getName()) + " has the wire type " + wireType);
        }
        for (WireInput packed = new WireInput(bytes, span); packed.hasMore(); ) {
            elements.visit(position, bytes, packed.read(wireTypes[position]), sink);
        }
    }

    /** Two messages end to end are the encoding of their merger. The copy grows by doubling, so many parts stay cheap. */
    private void append(int position, byte[] bytes, long more) {
        int had = WireInput.length(values[position]);
        int length = had + WireInput.length(more);
        boolean isCopied = copiedIn[position] == scans;
        if (!isCopied || length > copies[position].length) {
            byte[] copy = new byte[2 * length];
            System.arraycopy(isCopied ? copies[position] : bytes, WireInput.start(values[position]), copy, 0, had);
            copies[position] = copy;
            copiedIn[position] = scans;
        }
        System.arraycopy(bytes, WireInput.start(more), copies[position], had, WireInput.length(more));
        values[position] = WireInput.span(0, length);
    }
}
