package io.cubeforest.formats.json;

import io.cubeforest.cube.Field;
import io.cubeforest.formats.event.Change;
import io.cubeforest.formats.event.ChangeEnvelope;
import io.cubeforest.formats.event.ChangeEnvelope.Shape;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A JSON object that wraps a change to a row.
 *
 * @param rowAt the position of the new row among the object's keys, or -1
 */
record JsonEnvelope(ChangeEnvelope layout, List<Change> changes, int rowAt) {
    /** The keys of Maxwell and Canal that describe the change, and so were not the old row's. */
    private static final Set<String> OF_THE_CHANGE = Set.of("ts", "es", "xid", "position");

    /** Returns null for any other object. */
    static @Nullable JsonEnvelope of(JsonObject object) {
        List<ChangeEnvelope> layouts = ChangeEnvelope.of(key -> shape(object, key));
        if (layouts.isEmpty()) {
            return null;
        }
        List<Change> changes = new ArrayList<>();
        ChangeEnvelope main = null;
        int rowAt = -1;
        for (ChangeEnvelope layout : layouts) {
            Change change = layout.change(value(object, layout.operationKey()));
            if (change != null) {
                changes.add(change.listsChangedColumns() ? withFormerValues(change, object, layout) : change);
                if (rowAt < 0) {
                    main = layout;
                    rowAt = layout.rowKey() == null ? -1 : object.indexOfAnyCase(layout.rowKey());
                }
            }
        }
        return main == null ? null : new JsonEnvelope(main, changes, rowAt);
    }

    private static Change withFormerValues(Change change, JsonObject object, ChangeEnvelope layout) {
        if (!(value(object, layout.oldRowKey()) instanceof JsonObject old)) {
            return change;
        }
        Map<String, Object> former = new HashMap<>();
        for (int i = 0; i < old.size(); i++) {
            Object value = old.value(i);
            if (value instanceof String || value instanceof Number) {
                former.put(Field.fold(old.key(i)), value);
            }
        }
        return new Change(change.feed(), change.operation(), former);
    }

    /** Returns the envelope with the old row, or null, in place of the new one. A flattened change stays as it is. */
    JsonObject withOldRow(JsonObject object) {
        String rowKey = layout.rowKey();
        if (rowKey == null) {
            return object;
        }
        Change change = changes.get(0);
        Object old = value(object, layout.oldRowKey());
        if (!change.listsChangedColumns()) {
            return object.with(rowKey, old);
        }
        Object row = value(object, rowKey);
        if (change.kind() != Change.Kind.DELETE) {
            row = row instanceof JsonObject now && old instanceof JsonObject changed ? now.overlaid(changed) : null;
        }
        return object.without(OF_THE_CHANGE::contains).with(rowKey, row);
    }

    /** Tells whether an object is Kafka Connect's wrapper of a value and its schema. */
    static boolean isConnectWrapper(JsonObject object) {
        return object.size() == 2 && object.has("schema") && object.has("payload");
    }

    /** Returns the single value in Kafka Connect's wrapper, and anything else as it is. */
    static @Nullable Object unwrapped(@Nullable Object value) {
        return value instanceof JsonObject object
                        && isConnectWrapper(object)
                        && !(object.get("payload") instanceof JsonObject)
                ? object.get("payload")
                : value;
    }

    private static Shape shape(JsonObject object, String key) {
        Object value = value(object, key);
        if (value == null) {
            return object.indexOfAnyCase(key) < 0 ? Shape.ABSENT : Shape.VALUE;
        }
        boolean nested = value instanceof JsonObject
                || value instanceof List
                || (value instanceof String text && JsonText.startsNested(text));
        return nested ? Shape.NESTED : Shape.VALUE;
    }

    private static @Nullable Object value(JsonObject object, String key) {
        int at = object.indexOfAnyCase(key);
        if (at >= 0) {
            return object.get(object.key(at));
        }
        int dot = key.indexOf('.');
        return dot >= 0 && value(object, key.substring(0, dot)) instanceof JsonObject inner
                ? value(inner, key.substring(dot + 1))
                : null;
    }
}
