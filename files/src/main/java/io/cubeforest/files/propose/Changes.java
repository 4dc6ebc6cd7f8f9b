package io.cubeforest.files.propose;

import java.util.ArrayList;
import java.util.List;

/**
 * A feed in which later records change or remove earlier ones.
 *
 * @param inEnvelopes whether records say what they do, as Debezium's do; otherwise a key's latest record holds
 * @param key the fields that tell which row a record is about, if they are known
 */
public record Changes(boolean inEnvelopes, List<String> key) {
    /** Returns the lines of the cube file's {@code source}. */
    List<String> sourceLines() {
        List<String> lines = new ArrayList<>();
        if (inEnvelopes) {
            lines.add("  changes: true  # the records are inserts, updates and deletes");
        }
        if (!key.isEmpty()) {
            lines.add("  key: " + Yaml.list(key) + "  # a later event with this key replaces the earlier");
        }
        return lines;
    }
}
