package io.cubeforest.files.propose;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.util.ArrayList;
import java.util.List;

/**
 * A feed in which later records change or remove earlier ones.
 *
 * @param inEnvelopes whether records say what they do, as Debezium's do; otherwise a key's latest record holds
 * @param key the fields that tell which row a record is about, if they are known
 */
public record Changes(boolean inEnvelopes, List<String> key) {
    /** Whether cube files have {@code source.changes} and {@code source.key}. */
    private static final boolean ARE_COUNTED = false;

    /** Returns the lines of the cube file's {@code source}, or refuses a feed that no cube could count. */
    List<String> sourceLines(String input) {
        if (!ARE_COUNTED) {
            throw new CubeforestException(
                    Kind.UNSUPPORTED,
                    ("%s holds %s. A cube counts only new sales, so its totals would not follow updates and deletes; "
                                    + "if sales are never changed there, write a cube file by hand")
                            .formatted(
                                    input,
                                    inEnvelopes
                                            ? "changes to a database's rows"
                                            : "tombstones, which delete earlier records"));
        }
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
