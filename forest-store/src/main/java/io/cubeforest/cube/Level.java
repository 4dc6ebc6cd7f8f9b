package io.cubeforest.cube;

import java.time.DayOfWeek;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One attribute of a dimension. A member of a level is a value together with a member of each parent level, so
 * two cities of one name in different countries are two members.
 */
public final class Level {
    /** The type of a level's values in filters and results: {@link String} or {@link Long}. */
    public enum Type {
        TEXT,
        INTEGER
    }

    private final String name;
    private final int index;
    private final int dimensionIndex;
    private final Field field;
    private final Type type;
    private final @Nullable TimeUnit unit;
    private final boolean fiscal;
    private final BusinessCalendar calendar;
    private final List<Level> parents;
    private final long determinedMask;

    Level(
            String name,
            int index,
            int dimensionIndex,
            Field field,
            Type type,
            @Nullable TimeUnit unit,
            boolean fiscal,
            BusinessCalendar calendar,
            List<Level> parents) {
        this.name = name;
        this.index = index;
        this.dimensionIndex = dimensionIndex;
        this.field = field;
        this.type = type;
        this.unit = unit;
        this.fiscal = fiscal;
        this.calendar = calendar;
        this.parents = List.copyOf(parents);
        this.determinedMask = (1L << index) | determinedMask(parents);
    }

    /** Returns one bit, by {@link #index}, for each of these levels and each of their ancestors. */
    public static long determinedMask(Iterable<Level> levels) {
        long mask = 0;
        for (Level level : levels) {
            mask |= level.determinedMask;
        }
        return mask;
    }

    /** Returns one bit, by {@link #index}, for this level and each of its ancestors. */
    public long determinedMask() {
        return determinedMask;
    }

    public String name() {
        return name;
    }

    /** Returns the position in {@link Cube#levels}, where parents come before their children. */
    public int index() {
        return index;
    }

    /** Returns the position of this level's dimension in {@link Cube#dimensions}. */
    public int dimensionIndex() {
        return dimensionIndex;
    }

    /** Returns the field that the level reads. The levels of a time dimension share one. */
    public Field field() {
        return field;
    }

    /** Returns the type of the values. Years are integers, and the other time units are text. */
    public Type type() {
        return type;
    }

    /** Returns the unit of a time level, and null for any other. That of a fiscal year is a year. */
    public @Nullable TimeUnit unit() {
        return unit;
    }

    /** Returns the unit as the cube file spells it, such as {@code month} or {@code fiscal_year}, or null if it has none. */
    public @Nullable String unitName() {
        return unit == null ? null : (fiscal ? "fiscal_" : "") + unit;
    }

    /** Tells whether the members are fiscal years or fiscal quarters. */
    public boolean isFiscal() {
        return fiscal;
    }

    /** Returns the calendar of the level's dimension, which bears only on weeks and on fiscal levels. */
    public BusinessCalendar calendar() {
        return calendar;
    }

    /** Tells whether the members are the periods that SQL means by the unit: not fiscal ones, and weeks only from Monday. */
    public boolean isStandardCalendar() {
        return !fiscal && (unit != TimeUnit.WEEK || calendar.weekStart() == DayOfWeek.MONDAY);
    }

    /** Returns the levels just above this one, in the order of the dimension's hierarchies. */
    public List<Level> parents() {
        return parents;
    }

    /** Tells whether a member of this level fixes the member of {@code other}: itself or an ancestor. */
    public boolean determines(Level other) {
        return (determinedMask >>> other.index & 1) != 0;
    }

    @Override
    public String toString() {
        return name;
    }
}
