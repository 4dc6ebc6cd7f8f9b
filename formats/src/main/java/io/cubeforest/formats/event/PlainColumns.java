package io.cubeforest.formats.event;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Level;
import io.cubeforest.store.Batch;
import java.util.List;

/** The levels and attributes of one type, text or integer, that read one field. Empty text leaves an attribute null. */
final class PlainColumns {
    private final Level[] levels;
    private final Attribute[] attributes;
    private final boolean empty;

    PlainColumns(List<Level> levels, List<Attribute> attributes) {
        this.levels = levels.toArray(Level[]::new);
        this.attributes = attributes.toArray(Attribute[]::new);
        this.empty = levels.isEmpty() && attributes.isEmpty();
    }

    boolean isEmpty() {
        return empty;
    }

    void setText(Batch batch, byte[] utf8, int offset, int length) {
        for (Level level : levels) {
            batch.setText(level, utf8, offset, length);
        }
        for (int i = 0; i < attributes.length && length > 0; i++) {
            batch.setText(attributes[i], utf8, offset, length);
        }
    }

    void setText(Batch batch, String text) {
        for (Level level : levels) {
            batch.setText(level, text);
        }
        for (int i = 0; i < attributes.length && !text.isEmpty(); i++) {
            batch.setText(attributes[i], text);
        }
    }

    void setInteger(Batch batch, long value) {
        for (Level level : levels) {
            batch.setInteger(level, value);
        }
        for (Attribute attribute : attributes) {
            batch.setInteger(attribute, value);
        }
    }
}
