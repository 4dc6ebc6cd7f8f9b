package io.cubeforest.formats.value;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.TimeUnit;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a cube file says about reading a time, for a time dimension or a timestamp attribute.
 *
 * @param unit the finest part of a time that values are expected to have
 */
public record TimeSettings(@Nullable String format, boolean isWallClock, TimeUnit unit, boolean isOfDimension) {
    public static TimeSettings of(Dimension time) {
        return new TimeSettings(
                time.timeFormat(),
                time.isWallClock(),
                Objects.requireNonNull(time.finest().unit()),
                true);
    }

    /** A date alone is a whole timestamp: its midnight. */
    public static TimeSettings of(Attribute timestamp) {
        return new TimeSettings(timestamp.timeFormat(), timestamp.isWallClock(), TimeUnit.DAY, false);
    }

    /** Returns what messages call the part of the cube file that has these settings. */
    public String owner() {
        return isOfDimension ? "time dimension" : "attribute";
    }
}
