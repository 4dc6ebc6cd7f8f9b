package io.cubeforest.formats.event;

import org.jspecify.annotations.Nullable;

/**
 * The way that is left to a field from some place in a nested record.
 *
 * @param field the position in {@link Fields}
 * @param rest folded names joined by dots; empty at the field itself
 */
public record FieldPath(int field, String rest) {
    public boolean hasArrived() {
        return rest.isEmpty();
    }

    /** Follows a folded name, which may itself have dots. Returns null if the way does not lead through it. */
    public @Nullable FieldPath through(String name) {
        if (name.isEmpty() || !rest.startsWith(name)) {
            return null;
        }
        if (rest.length() == name.length()) {
            return new FieldPath(field, "");
        }
        boolean atDot = rest.charAt(name.length()) == '.' && rest.length() > name.length() + 1;
        return atDot ? new FieldPath(field, rest.substring(name.length() + 1)) : null;
    }
}
