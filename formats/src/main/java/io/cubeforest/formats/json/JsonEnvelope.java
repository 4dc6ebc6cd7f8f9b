package io.cubeforest.formats.json;

import io.cubeforest.formats.event.Change;
import io.cubeforest.formats.event.ChangeEnvelope;
import io.cubeforest.formats.event.ChangeEnvelope.Shape;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A JSON object that wraps a change to a row.
 *
 * @param rowAt the position of the new row among the object's keys, or -1
 */
record JsonEnvelope(ChangeEnvelope layout, List<Change> changes, int rowAt) {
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
                changes.add(change);
                if (rowAt < 0) {
                    main = layout;
                    rowAt = layout.rowKey() == null ? -1 : object.indexOfAnyCase(layout.rowKey());
                }
            }
        }
        return main == null ? null : new JsonEnvelope(main, changes, rowAt);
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
