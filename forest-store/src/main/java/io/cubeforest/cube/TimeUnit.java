package io.cubeforest.cube;

import java.util.Locale;

/** The span of a time level's members, from coarse to fine. */
public enum TimeUnit {
    YEAR("2024"),
    QUARTER("2024-Q1"),
    MONTH("2024-03"),
    WEEK("2024-W09"),
    DAY("2024-03-01"),
    HOUR("2024-03-01T13");

    private final String example;

    TimeUnit(String example) {
        this.example = example;
    }

    /** Returns a value spelled as this unit's values are. */
    public String example() {
        return example;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
