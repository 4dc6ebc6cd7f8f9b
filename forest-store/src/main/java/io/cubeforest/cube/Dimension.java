package io.cubeforest.cube;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One or more hierarchies of levels, which all end in the same finest level (§5.2). */
public final class Dimension {
    private final String name;
    private final List<Level> levels;
    private final Level finest;
    private final List<List<Level>> hierarchies;
    private final @Nullable String timeFormat;
    private final boolean wallClock;

    Dimension(
            String name,
            List<Level> levels,
            List<List<Level>> hierarchies,
            @Nullable String timeFormat,
            boolean wallClock) {
        this.name = name;
        this.levels = List.copyOf(levels);
        this.finest = levels.get(levels.size() - 1);
        this.hierarchies = List.copyOf(hierarchies);
        this.timeFormat = timeFormat;
        this.wallClock = wallClock;
    }

    public String name() {
        return name;
    }

    /** Returns the position in {@link Cube#dimensions}. */
    public int index() {
        return finest().dimensionIndex();
    }

    /** Returns each level once, parents before their children. */
    public List<Level> levels() {
        return levels;
    }

    /** Returns the hierarchies, each from coarse to fine. */
    public List<List<Level>> hierarchies() {
        return hierarchies;
    }

    public Level finest() {
        return finest;
    }

    /** Tells whether all levels are computed from one time, which is in the field of {@link #finest}. */
    public boolean isTime() {
        return finest().unit() != null;
    }

    /**
     * Returns how a time is spelled, if the cube file says: {@code epoch_millis}, {@code epoch_seconds},
     * {@code epoch_micros}, {@code epoch_nanos}, {@code epoch_days} or a {@link java.time.format.DateTimeFormatter}
     * pattern.
     */
    public @Nullable String timeFormat() {
        return timeFormat;
    }

    /** Tells whether the input's times are local ones that only look like instants, so that no zone may shift them. */
    public boolean isWallClock() {
        return wallClock;
    }

    @Override
    public String toString() {
        return name;
    }
}
