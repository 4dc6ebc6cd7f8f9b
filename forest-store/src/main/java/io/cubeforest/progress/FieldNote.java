package io.cubeforest.progress;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What the records so far have shown about one of the fields that the cube reads. */
public final class FieldNote {
    private final String field;
    private final String state;
    private final String warning;

    public FieldNote(String field, String state, String warning) {
        this.field = field;
        this.state = state;
        this.warning = warning;
    }

    public String field() {
        return field;
    }

    /** Returns what the source needs in order to go on. The store does not look inside. */
    public String state() {
        return state;
    }

    /** Returns why totals may be wrong although every record could be counted, or nothing. */
    public String warning() {
        return warning;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof FieldNote note
                && field.equals(note.field)
                && state.equals(note.state)
                && warning.equals(note.warning);
    }

    @Override
    public int hashCode() {
        return Objects.hash(field, state, warning);
    }
}
