package io.cubeforest.formats.event;

import static io.cubeforest.formats.event.Change.DEBEZIUM;

import io.cubeforest.cube.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The layout in which one program wraps a change to a row. It is told by its keys, in any case, whether they are those
 * of JSON, of an Avro record or of a file's header.
 */
public final class ChangeEnvelope {
    /** What a record has under a key. */
    public enum Shape {
        ABSENT,
        VALUE,
        /** A record, a list, or text that holds JSON. */
        NESTED
    }

    /** Debezium's field or header for the operation of a flattened change. */
    public static final String FLAT_OPERATION = "__op";

    private static final String FLAT_DELETED = "__deleted";

    /** The keys that show a layout: all of one group. With a star, the key must be nested. */
    private record Layout(
            String feed, String operationKey, @Nullable String rowKey, List<String> certain, List<String> likely) {}

    private static final List<Layout> LAYOUTS = List.of(
            new Layout(DEBEZIUM, FLAT_OPERATION, null, List.of(FLAT_OPERATION), List.of()),
            new Layout(DEBEZIUM, FLAT_DELETED, null, List.of(), List.of(FLAT_DELETED)),
            new Layout(DEBEZIUM, "iodebeziumop", null, List.of("iodebeziumop"), List.of()),
            new Layout(
                    DEBEZIUM,
                    "op",
                    "after",
                    List.of("after*", "before*"),
                    List.of("after", "before", "ts_ms", "source_ts_ms", "source.ts_ms")),
            new Layout("Flink", "op", "data", List.of(), List.of("data*")),
            new Layout(
                    "GoldenGate",
                    "op_type",
                    "after",
                    List.of("op_ts", "after*", "before*"),
                    List.of("table", "pos", "current_ts")),
            new Layout(
                    "GoldenGate",
                    "optype",
                    "after",
                    List.of("after*", "before*"),
                    List.of("table", "position", "timestamp")),
            new Layout(Change.CANAL, "type", "data", List.of("isDdl"), List.of("pkNames", "mysqlType", "es table")),
            new Layout(
                    Change.MAXWELL,
                    "type",
                    "data",
                    List.of("database table data*", "database sql"),
                    List.of("data*", "old*", "database table")),
            new Layout(
                    Change.MONGODB,
                    "operationType",
                    "fullDocument",
                    List.of("documentKey"),
                    List.of("fullDocument", "ns")),
            new Layout("DynamoDB", "eventName", null, List.of("dynamodb*"), List.of()),
            new Layout("Datastream", "source_metadata.change_type", "payload", List.of("payload*"), List.of()),
            new Layout("DMS", "metadata.operation", "data", List.of("metadata.record-type"), List.of()));

    private final Layout layout;
    private final boolean certain;

    private ChangeEnvelope(Layout layout, boolean certain) {
        this.layout = layout;
        this.certain = certain;
    }

    /** Returns the envelopes that a record may be, given what it has under each key. A dot reaches into a record. */
    public static List<ChangeEnvelope> of(Function<String, Shape> keys) {
        List<ChangeEnvelope> found = List.of();
        for (Layout layout : LAYOUTS) {
            if (keys.apply(layout.operationKey()) == Shape.VALUE) {
                boolean certain = hasAny(layout.certain(), keys);
                if (certain || hasAny(layout.likely(), keys)) {
                    found = new ArrayList<>(found);
                    found.add(new ChangeEnvelope(layout, certain));
                }
            }
        }
        return found;
    }

    private static boolean hasAny(List<String> groups, Function<String, Shape> keys) {
        return groups.stream()
                .anyMatch(group -> Arrays.stream(group.split(" "))
                        .allMatch(key -> key.endsWith("*")
                                ? keys.apply(key.substring(0, key.length() - 1)) == Shape.NESTED
                                : keys.apply(key) != Shape.ABSENT));
    }

    /** Tells whether the keys alone show it, whatever the operation says. */
    public boolean isCertain() {
        return certain;
    }

    public String operationKey() {
        return layout.operationKey();
    }

    /** Returns the key of the new row, unless the row's columns stand beside the operation. */
    public @Nullable String rowKey() {
        return layout.rowKey();
    }

    /** Returns the key under which the old row stands, or with Maxwell and Canal its changed columns. */
    public String oldRowKey() {
        return switch (layout.feed()) {
            case Change.MAXWELL, Change.CANAL -> "old";
            case Change.MONGODB -> "fullDocumentBeforeChange";
            default -> "before";
        };
    }

    /**
     * Tells whether the row's columns hide the envelope's own fields of the same names. They do, unless the cube
     * spells out the way into the row. With Debezium they always do.
     */
    public boolean rowComesFirst(List<FieldPath> paths) {
        String row = Field.fold(Objects.requireNonNullElse(layout.rowKey(), ""));
        return layout.feed().equals(DEBEZIUM) || paths.stream().allMatch(path -> path.through(row) == null);
    }

    /** Returns the change that a value of the operation's key stands for, or null if the record is none after all. */
    public @Nullable Change change(@Nullable Object operation) {
        if (layout.operationKey().equals(FLAT_DELETED)) {
            return "true".equalsIgnoreCase(String.valueOf(operation)) ? flat("d") : null;
        }
        if (operation == null) {
            return null;
        }
        Change change = new Change(layout.feed(), operation.toString());
        // An application's own events have a "type" too, but where it is one letter it is a code of theirs.
        boolean known = change.kind() != Change.Kind.OTHER
                && (change.operation().length() > 1 || !layout.operationKey().equals("type"));
        return certain || known ? change : null;
    }

    /** Returns the change that Debezium's flattened operation stands for. */
    public static Change flat(String operation) {
        return new Change(DEBEZIUM, operation);
    }
}
