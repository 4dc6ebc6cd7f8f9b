package io.cubeforest.formats.json;

import io.cubeforest.cube.Field;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.Change;
import io.cubeforest.formats.event.Debezium;
import io.cubeforest.formats.event.EventSink;
import io.cubeforest.formats.event.FieldPath;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads the wanted fields of JSON events. A missing key is null. One thread uses it at a time. */
public final class JsonEventReader {
    private static final int FOLDED_KEYS_MAX = 4096;
    private static final int FOLDED_KEY_CHARS_MAX = 200;
    private static final String PAYLOAD = "payload";

    /**
     * Where a path ended.
     *
     * @param value a parsed one, a {@link BadEventException}, {@link Elements} or {@link #IN_ELEMENTS}
     * @param obstacle why it could go no further, or null if it arrived
     */
    private record Found(
            String key,
            @Nullable Object value,
            JsonType type,
            @Nullable String obstacle) {}

    /** What one element of a list has, for the paths that lead into it. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Element(
            JsonEvent json, List<FieldPath> paths, @Nullable Found[] found) {}

    /** The value at the end of the way to the list of events. */
    private record Elements(FieldPath each, List<Element> all) {}

    /** The value of a field that each element has for itself. */
    private static final Object IN_ELEMENTS = new Object();

    private final Fields fields;
    private final JsonValues values;
    /** Whether a field is the whole value, as a key may be. */
    private final boolean readsWhole;

    private final Map<String, String> foldedKeys = new HashMap<>();

    private final @Nullable JsonEventReader ofOldRow;

    public JsonEventReader(Fields fields) {
        this.ofOldRow = fields.takesChanges() && !fields.readsOldRow() ? new JsonEventReader(fields.ofOldRow()) : null;
        this.fields = fields;
        this.values = new JsonValues(fields);
        this.readsWhole = fields.paths().stream().anyMatch(FieldPath::hasArrived);
    }

    /** Reads each event in a record of a known type, or throws {@link BadEventException}. */
    public void read(byte[] json, int offset, int length, JsonType type, EventSink sink) {
        List<JsonEvent> events = JsonEvent.split(json, offset, length, type);
        for (JsonEvent event : events) {
            sink.describe(event);
            sink.beginEvent(events.size());
            read(event, sink.fields());
            sink.endEvent();
        }
    }

    /** Reads one event, or throws {@link BadEventException}. */
    public void read(JsonEvent event, FieldSink sink) {
        JsonEventReader old = ofOldRow;
        if (old != null) {
            sink.oldRow(target -> old.read(event, target));
        }
        @Nullable Found[] found = new Found[fields.size()];
        if (readsWhole) {
            atValue(JsonEnvelope.unwrapped(event.value()), event.type(), fields.paths(), "", found, sink);
        } else if (event.value() instanceof JsonObject object) {
            inObject(object, event.type(), fields.paths(), "", found, sink);
        } else {
            throw new BadEventException("the JSON is not an object");
        }
        give(found, fields.paths(), sink, () -> List.copyOf(event.names().keySet()));
    }

    /** Reads a record's key, which is plain text unless it is a JSON string or Kafka Connect's wrapper. */
    public void readKey(String key, FieldSink sink) {
        Object value = key;
        try {
            List<@Nullable Object> parsed =
                    key.startsWith("\"") || key.startsWith("{\"schema\"") ? JsonText.values(key) : List.of();
            Object inside = parsed.size() == 1 ? JsonEnvelope.unwrapped(parsed.get(0)) : key;
            value = !(inside instanceof JsonObject) ? inside : readsWhole ? key : parsed.get(0);
        } catch (BadEventException onlyText) {
            // It is read as it stands.
        }
        readKey(value, sink, () -> JsonEvent.namesInside("$key", key));
    }

    /** Reads the fields of a key that has been parsed. */
    public void readKey(JsonEvent key, FieldSink sink) {
        readKey(key.value(), sink, key::outline);
    }

    private void readKey(@Nullable Object value, FieldSink sink, Supplier<List<String>> names) {
        @Nullable Found[] found = new Found[fields.size()];
        atValue(value, JsonType.NONE, fields.paths(), "$key", found, sink);
        give(found, fields.paths(), sink, names);
    }

    /** Follows paths into the one JSON value that a record of another format has under {@code key}. */
    public void readEncoded(String key, String json, List<FieldPath> paths, FieldSink sink) {
        @Nullable Found[] found = new Found[fields.size()];
        atValue(JsonText.values(json).get(0), JsonType.NONE, paths, key, found, sink);
        give(found, paths, sink, () -> JsonEvent.namesInside(key, json));
    }

    /** Follows paths into the text that a record of another format has under {@code key}. */
    public void readInside(String key, String text, List<FieldPath> paths, FieldSink sink) {
        @Nullable Found[] found = new Found[fields.size()];
        atValue(text, JsonType.NONE, paths, key, found, sink);
        give(found, paths, sink, () -> JsonEvent.namesInside(key, text));
    }

    private void give(@Nullable Found[] found, List<FieldPath> paths, FieldSink sink, Supplier<List<String>> names) {
        for (FieldPath path : paths) {
            int field = path.field();
            Found end = found[field];
            if (end == null) {
                sink.absent(field, names);
            } else if (end.value() instanceof Elements elements) {
                for (Element element : elements.all()) {
                    sink.beginElement(elements.each());
                    give(
                            element.found(),
                            element.paths(),
                            sink,
                            () -> List.copyOf(element.json().names().keySet()));
                    sink.endElement();
                }
            } else {
                try {
                    give(field, end, sink, names);
                } catch (BadEventException e) {
                    sink.unreadable(field, e);
                }
            }
        }
    }

    private void give(int field, Found end, FieldSink sink, Supplier<List<String>> names) {
        if (end.value() instanceof BadEventException fault) {
            throw fault;
        } else if (end.obstacle() != null) {
            if (!fields.get(field).optional() || end.value() instanceof List) {
                throw fields.bad(
                        field,
                        "%s %s; %s"
                                .formatted(
                                        Fields.quote(end.key()), end.obstacle(), fields.nearest(field, names.get())));
            }
        } else if (end.value() != null && end.value() != IN_ELEMENTS) {
            values.give(sink, field, end.value(), end.type());
        }
    }

    /** Follows paths into a value at which some of them may have arrived. */
    private void atValue(
            @Nullable Object value,
            JsonType type,
            List<FieldPath> paths,
            String key,
            @Nullable Found[] found,
            FieldSink sink) {
        if (fields.takesChanges() && Debezium.UNAVAILABLE.equals(value)) {
            // All that lies inside a column is as unknown as the column.
            paths.forEach(path -> put(found, path.field(), new Found(key, value, JsonType.NONE, null)));
            return;
        }
        FieldPath each = fields.each(paths);
        if (each != null && JsonText.asList(value) instanceof List<?> list) {
            inElements(list, type.items(), paths, each, key, found, sink);
            return;
        }
        List<FieldPath> deeper = null;
        for (FieldPath path : paths) {
            if (path.equals(each) && path.hasArrived()) {
                put(
                        found,
                        path.field(),
                        new Found(key, value == null || value.equals("") ? null : fields.notAList(), type, null));
            } else if (path.hasArrived() || (value == null && fields.defersFaults())) {
                // What lies under an element's null is null, and not to be looked for in the record.
                put(found, path.field(), new Found(key, value, type, null));
            } else {
                deeper = deeper == null ? new ArrayList<>() : deeper;
                deeper.add(path);
            }
        }
        if (deeper != null) {
            inValue(value, type, deeper, key, found, sink);
        }
    }

    private void inElements(
            List<?> list,
            JsonType type,
            List<FieldPath> paths,
            FieldPath each,
            String key,
            @Nullable Found[] found,
            FieldSink sink) {
        List<FieldPath> inside = new ArrayList<>(paths);
        inside.removeIf(path -> path.equals(each) && each.hasArrived());
        List<FieldPath> arrived = inside.stream().filter(FieldPath::hasArrived).toList();
        List<Element> elements = new ArrayList<>(list.size());
        for (Object item : list) {
            @Nullable Found[] own = new Found[found.length];
            boolean single =
                    !(item instanceof JsonObject || (item instanceof String text && JsonText.startsNested(text)));
            boolean bad = single && arrived.isEmpty();
            if (bad) {
                own[each.field()] = new Found(key, fields.badElement(), type, null);
            } else {
                atValue(item, type, single ? arrived : inside, key, own, sink);
            }
            elements.add(new Element(new JsonEvent(item, type), bad ? paths : inside, own));
        }
        for (FieldPath path : paths) {
            put(
                    found,
                    path.field(),
                    new Found(key, path.equals(each) ? new Elements(each, elements) : IN_ELEMENTS, type, null));
        }
    }

    /** Follows paths that have not yet arrived into a value. */
    private void inValue(
            @Nullable Object value,
            JsonType type,
            List<FieldPath> paths,
            String key,
            @Nullable Found[] found,
            FieldSink sink) {
        if (value == null || "".equals(value)) {
            return;
        }
        Object nested;
        String obstacle = "is a single value, which a dot cannot reach into";
        try {
            nested = value instanceof String text ? JsonText.inside(text) : value;
        } catch (BadEventException e) {
            nested = null;
            obstacle = "holds text that a dot cannot reach into: " + e.getMessage();
        }
        if (nested instanceof JsonObject object) {
            inObject(object, type, paths, key.isEmpty() ? "" : key + ".", found, sink);
            return;
        }
        Found blocked = new Found(
                key, nested, type, nested instanceof List ? "is an array, which a dot cannot reach into" : obstacle);
        paths.forEach(path -> put(found, path.field(), blocked));
    }

    /** The contents of a wrapper or an envelope are found by their own names, and by the whole way to them. */
    private void inObject(
            JsonObject given,
            JsonType type,
            List<FieldPath> paths,
            String prefix,
            @Nullable Found[] found,
            FieldSink sink) {
        boolean wrapper = JsonEnvelope.isConnectWrapper(given);
        JsonEnvelope envelope = wrapper ? null : JsonEnvelope.of(given);
        JsonObject object = given;
        if (envelope != null && fields.readsOldRow()) {
            object = envelope.withOldRow(given);
            envelope = JsonEnvelope.of(object);
        }
        if (envelope != null) {
            envelope.changes().forEach(sink::change);
            if (envelope.layout().rowKey() != null) {
                sink.changedRow(envelope.rowAt() >= 0 && object.value(envelope.rowAt()) != null);
            }
        }
        if (!wrapper && (envelope == null || envelope.rowAt() < 0)) {
            inKeys(object, type, paths, prefix, found, sink);
            return;
        }
        @Nullable Found[] inner = new Found[found.length];
        @Nullable Found[] outer = new Found[found.length];
        if (envelope == null) {
            JsonType payloadType = JsonType.ofConnect(object.get("schema"));
            if (object.get(PAYLOAD) == null) {
                throw new BadEventException("the JSON's payload is not an object");
            }
            inValue(object.get(PAYLOAD), payloadType, paths, prefix + PAYLOAD, inner, sink);
            follow(PAYLOAD, object.get(PAYLOAD), payloadType, paths, prefix, outer, sink);
        } else {
            String key = object.key(envelope.rowAt());
            Object row = object.value(envelope.rowAt());
            if (row == null
                    && !fields.takesChanges()
                    && envelope.changes().get(0).kind() != Change.Kind.DELETE) {
                throw new BadEventException("the %s change has no object under %s"
                        .formatted(envelope.changes().get(0).feed(), Fields.quote(key)));
            }
            inValue(row, type.field(key), paths, prefix + key, inner, sink);
            inKeys(object, type, paths, prefix, outer, sink);
        }
        boolean innerFirst = envelope != null && envelope.layout().rowComesFirst(paths);
        for (FieldPath path : paths) {
            Found first = (innerFirst ? inner : outer)[path.field()];
            Found second = (innerFirst ? outer : inner)[path.field()];
            Found either = first == null || (first.obstacle() != null && second != null) ? second : first;
            if (either != null) {
                put(found, path.field(), either);
            }
        }
    }

    private void inKeys(
            JsonObject object,
            JsonType type,
            List<FieldPath> paths,
            String prefix,
            @Nullable Found[] found,
            FieldSink sink) {
        for (int i = 0; i < object.size(); i++) {
            String key = object.key(i);
            // CloudEvents keeps its data under another key when it is in base 64.
            boolean encoded = key.equals("data_base64") && object.has("specversion") && object.get("data") == null;
            follow(encoded ? "data" : key, object.value(i), type.field(key), paths, prefix, found, sink);
        }
    }

    private void follow(
            String key,
            @Nullable Object value,
            JsonType type,
            List<FieldPath> paths,
            String prefix,
            @Nullable Found[] found,
            FieldSink sink) {
        String folded = fold(key);
        List<FieldPath> inside = null;
        for (FieldPath path : paths) {
            FieldPath rest = path.through(folded);
            if (rest != null) {
                inside = inside == null ? new ArrayList<>(1) : inside;
                inside.add(rest);
            }
        }
        if (inside != null) {
            atValue(value, type, inside, prefix.isEmpty() ? key : prefix + key, found, sink);
        }
    }

    private void put(@Nullable Found[] found, int field, Found next) {
        Found earlier = found[field];
        if (earlier == null || earlier.obstacle() != null) {
            found[field] = next;
        } else if (next.obstacle() == null) {
            BadEventException twice = fields.ambiguous(field, "the JSON", earlier.key(), next.key());
            found[field] = new Found(next.key(), twice, next.type(), null);
        }
    }

    private String fold(String key) {
        String folded = foldedKeys.get(key);
        if (folded == null) {
            folded = Field.fold(key);
            if (foldedKeys.size() < FOLDED_KEYS_MAX && key.length() <= FOLDED_KEY_CHARS_MAX) {
                foldedKeys.put(key, folded);
            }
        }
        return folded;
    }
}
