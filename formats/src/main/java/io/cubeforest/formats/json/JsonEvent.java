package io.cubeforest.formats.json;

import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.Outline;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One of the events in a piece of JSON, which may hold several: one after another, in a list, or as Canal's rows. */
public record JsonEvent(@Nullable Object value, JsonType type) implements Outline {
    private static final int NAMES_MAX = 10_000;

    /** Splits UTF-8 of a known type, or throws {@link BadEventException} if it is not JSON. */
    public static List<JsonEvent> split(byte[] json, int offset, int length, JsonType type) {
        return split(JsonText.values(json, offset, length), type);
    }

    /** Splits text, or throws {@link BadEventException} if it is not JSON. */
    public static List<JsonEvent> split(String json) {
        return split(JsonText.values(json), JsonType.NONE);
    }

    private static List<JsonEvent> split(List<@Nullable Object> values, JsonType type) {
        List<JsonEvent> events = new ArrayList<>(values.size());
        add(values, type, events);
        return events;
    }

    private static void add(@Nullable Object value, JsonType type, List<JsonEvent> events) {
        if (value instanceof List<?> list) {
            list.forEach(item -> add(item, type, events));
        } else if (value instanceof String text && JsonText.startsNested(text)) {
            add(JsonText.values(text), type, events);
        } else if (value instanceof JsonObject object && mayHoldRows(object)) {
            addRows(object, type, events);
        } else if (events.size() < JsonObject.VALUES_MAX) {
            events.add(new JsonEvent(value, type));
        } else {
            throw new BadEventException("the JSON has more than " + JsonObject.VALUES_MAX + " values");
        }
    }

    private static boolean mayHoldRows(JsonObject object) {
        int at = object.indexOfAnyCase("data");
        return at >= 0 && object.value(at) instanceof List<?> rows && !rows.isEmpty();
    }

    private static void addRows(JsonObject object, JsonType type, List<JsonEvent> events) {
        JsonEnvelope envelope = JsonEnvelope.of(object);
        if (envelope == null || envelope.rowAt() < 0 || !(object.value(envelope.rowAt()) instanceof List<?> rows)) {
            events.add(new JsonEvent(object, type));
            return;
        }
        // Each row gets a copy of the envelope's keys.
        if ((long) rows.size() * object.size() > 10L * JsonObject.VALUES_MAX) {
            throw new BadEventException("the JSON has more than " + JsonObject.VALUES_MAX + " values");
        }
        int oldAt = object.indexOfAnyCase(envelope.layout().oldRowKey());
        for (int i = 0; i < rows.size(); i++) {
            JsonObject one = object.with(envelope.rowAt(), rows.get(i));
            if (oldAt >= 0 && object.value(oldAt) instanceof List<?> olds) {
                one = one.with(oldAt, olds.size() == rows.size() ? olds.get(i) : null);
            }
            events.add(new JsonEvent(one, type));
        }
    }

    /** Returns the name by which a cube finds each value that is not null, and whether that is a single value. */
    public Map<String, Boolean> names() {
        Map<String, Boolean> names = new LinkedHashMap<>();
        addNames("", value, type, names, 0, false);
        return names;
    }

    @Override
    public List<String> outline() {
        Map<String, Boolean> names = new LinkedHashMap<>();
        addNames("", value, type, names, 0, true);
        return names.keySet().stream().filter(names::get).toList();
    }

    @Override
    public boolean hasAllValues() {
        Object inside = value instanceof JsonObject object && JsonEnvelope.isConnectWrapper(object)
                ? object.get("payload")
                : value;
        return inside instanceof JsonObject object && !hasNull(object) && !names().containsValue(false);
    }

    private static boolean hasNull(JsonObject object) {
        for (int i = 0; i < object.size(); i++) {
            if (object.value(i) == null || (object.value(i) instanceof JsonObject inner && hasNull(inner))) {
                return true;
            }
        }
        return false;
    }

    static List<String> namesInside(String key, String text) {
        Map<String, Boolean> names = new LinkedHashMap<>();
        addNames(key, text, JsonType.NONE, names, 0, false);
        return List.copyOf(names.keySet());
    }

    private static void addNames(
            String path,
            @Nullable Object value,
            JsonType type,
            Map<String, Boolean> names,
            int depth,
            boolean entersLists) {
        if (value == null || names.size() >= NAMES_MAX || depth > JsonObject.DEPTH_MAX) {
            return;
        }
        if (entersLists && value instanceof List<?> list && !JsonValues.isSingle(value, type)) {
            names.put(path + LIST + ".", true);
            list.stream()
                    .filter(JsonObject.class::isInstance)
                    .forEach(item -> addNames(path + LIST, item, JsonType.NONE, names, depth + 1, true));
        } else if (!(parsed(value) instanceof JsonObject object) || JsonValues.isSingle(object, type)) {
            if (!path.isEmpty()) {
                names.put(path, JsonValues.isSingle(value, type));
            }
        } else if (JsonEnvelope.isConnectWrapper(object)) {
            addNames(
                    path,
                    object.get("payload"),
                    JsonType.ofConnect(object.get("schema")),
                    names,
                    depth + 1,
                    entersLists);
        } else {
            JsonEnvelope envelope = JsonEnvelope.of(object);
            int rowAt = envelope == null ? -1 : envelope.rowAt();
            for (int i = 0; i < object.size(); i++) {
                String key = object.key(i);
                if (rowAt < 0 || i == rowAt) {
                    String inner = i == rowAt ? path : path.isEmpty() ? key : path + "." + key;
                    addNames(inner, object.value(i), type.field(key), names, depth + 1, entersLists);
                }
            }
        }
    }

    private static Object parsed(Object value) {
        try {
            return value instanceof String text && JsonText.inside(text) instanceof JsonObject object ? object : value;
        } catch (BadEventException onlyText) {
            return value;
        }
    }

    /** Returns JSON that holds this event alone. */
    @Override
    public String toString() {
        return JsonText.format(value);
    }
}
