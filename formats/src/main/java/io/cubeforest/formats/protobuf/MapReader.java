package io.cubeforest.formats.protobuf;

import com.google.protobuf.Descriptors.FieldDescriptor;
import io.cubeforest.cube.Field;
import io.cubeforest.formats.event.FieldPath;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds the wanted keys among a map's entries. Of two entries with one key, the last counts. */
final class MapReader {
    /** How many of a map's keys a warning chooses its hint from. */
    private static final int NAMED_KEYS_MAX = 100;

    private static final class Wanted {
        final List<FieldPath> paths;
        final ValueStep step;

        @Nullable
        String key;

        @Nullable
        String rival;

        byte[] bytes = {};
        long value;

        Wanted(List<FieldPath> paths, ValueStep step) {
            this.paths = paths;
            this.step = step;
        }
    }

    private final Fields fields;
    private final MessageScanner entry;
    private final PlainValue keyText;
    private final Map<String, Wanted> wanted = new HashMap<>();
    private final List<String> keys = new ArrayList<>();

    MapReader(FieldDescriptor keys, FieldDescriptor values, Fields fields) {
        this.fields = fields;
        this.entry = new MessageScanner(List.of(keys, values));
        this.keyText = new PlainValue(keys);
    }

    void want(String foldedKey, List<FieldPath> paths, ValueStep step) {
        wanted.put(foldedKey, new Wanted(paths, step));
    }

    void clear() {
        keys.clear();
        for (Wanted one : wanted.values()) {
            one.key = null;
            one.rival = null;
        }
    }

    void add(byte[] bytes, long span, FieldSink sink) {
        MessageScanner.Found found = entry.scan(bytes, span, sink);
        String key = keyText.of(found.bytes(0), found.value(0));
        if (keys.size() < NAMED_KEYS_MAX) {
            keys.add(key);
        }
        Wanted one = wanted.get(Field.fold(key));
        if (one != null) {
            one.rival = one.key == null || one.key.equals(key) ? one.rival : one.key;
            one.key = key;
            one.bytes = found.bytes(1);
            one.value = found.value(1);
        }
    }

    void give(FieldSink sink) {
        for (Wanted one : wanted.values()) {
            String key = one.key;
            String rival = one.rival;
            if (key == null) {
                one.paths.forEach(path -> sink.absent(path.field(), () -> List.copyOf(keys)));
            } else if (rival != null) {
                one.paths.forEach(path ->
                        sink.unreadable(path.field(), fields.ambiguous(path.field(), "a Protobuf map", rival, key)));
            } else {
                one.step.give(one.bytes, one.value, sink);
            }
        }
    }
}
