package io.cubeforest.formats.source;

import io.cubeforest.cube.Field;
import io.cubeforest.cube.Source;
import io.cubeforest.formats.event.FieldHistory;
import io.cubeforest.formats.event.Fields;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Notices a field in {@code each} or {@code where} that no record has. Misspelt, it would leave out every event. */
public final class SourceFieldHistory {
    /** The list, if there is one, and then the fields of the condition. */
    private final List<Field> fields;

    private final int firstTested;
    private final boolean[] seen;
    private final Map<String, String> warnings = new LinkedHashMap<>();
    private int unseen;
    private boolean changed;

    SourceFieldHistory(Source source, List<Field> tested) {
        this.fields = Stream.concat(source.each().stream().map(each -> new Field(each, false)), tested.stream())
                .toList();
        this.firstTested = fields.size() - tested.size();
        this.seen = new boolean[fields.size()];
        this.unseen = fields.size();
    }

    boolean isComplete() {
        return unseen == 0;
    }

    void noteList(boolean present, Supplier<List<String>> names) {
        note(0, present, names);
    }

    void noteTested(int field, boolean present, Supplier<List<String>> names) {
        note(firstTested + field, present, names);
    }

    private void note(int field, boolean present, Supplier<List<String>> names) {
        String name = fields.get(field).name();
        if (present && !seen[field]) {
            seen[field] = true;
            unseen--;
            warnings.put(name, "");
            changed = true;
        } else if (!present && !warnings.containsKey(name)) {
            List<String> instead = names.get();
            warnings.put(
                    name,
                    "no record has had the field '%s', which '%s' names, so %s%s"
                            .formatted(
                                    name,
                                    field < firstTested ? "each" : "where",
                                    field < firstTested ? "there are no events" : "it counts as null",
                                    instead.isEmpty()
                                            ? ""
                                            : "; "
                                                    + Fields.of(List.of(fields.get(field)))
                                                            .nearest(0, instead)));
            changed = true;
        }
    }

    /** Returns a warning for each field that was looked for, which is empty once a record has had it. */
    public Map<String, String> warnings() {
        return Collections.unmodifiableMap(warnings);
    }

    /** Passes on what has changed to a history that is committed. */
    public void reportTo(FieldHistory history) {
        if (changed) {
            changed = false;
            warnings.forEach(history::noteOfSource);
        }
    }
}
