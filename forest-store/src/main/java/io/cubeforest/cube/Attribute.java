package io.cubeforest.cube;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A column that is kept with each event and is in no roll-up, such as an order's number. Only a scan reads it. */
public final class Attribute {
    /** The kind of an attribute's values. */
    public enum Type {
        TEXT,
        INTEGER,
        /** An instant, to the microsecond. */
        TIMESTAMP
    }

    private final String name;
    private final int index;
    private final Field field;
    private final Type type;
    private final @Nullable String timeFormat;
    private final boolean wallClock;
    private final List<Dimension> timeDimensions;

    Attribute(
            String name,
            int index,
            Field field,
            Type type,
            @Nullable String timeFormat,
            boolean wallClock,
            List<Dimension> timeDimensions) {
        this.name = name;
        this.index = index;
        this.field = field;
        this.type = type;
        this.timeFormat = timeFormat;
        this.wallClock = wallClock;
        this.timeDimensions = List.copyOf(timeDimensions);
    }

    public String name() {
        return name;
    }

    /** Returns the position in {@link Cube#attributes}. */
    public int index() {
        return index;
    }

    public Field field() {
        return field;
    }

    public Type type() {
        return type;
    }

    /** Returns how a timestamp is spelled, as {@link Dimension#timeFormat} does. */
    public @Nullable String timeFormat() {
        return timeFormat;
    }

    /** Tells whether a timestamp's input is a local time that only looks like an instant. */
    public boolean isWallClock() {
        return wallClock;
    }

    /**
     * Returns the time dimensions that read this timestamp's field. If there are any it is never null, and their levels
     * are those of its instant in the cube's time zone.
     */
    public List<Dimension> timeDimensions() {
        return timeDimensions;
    }

    @Override
    public String toString() {
        return name;
    }
}
