package io.cubeforest.formats.source;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Field;
import io.cubeforest.cube.TimeUnit;
import io.cubeforest.formats.event.FieldUse;
import io.cubeforest.formats.value.DecimalMark;
import io.cubeforest.formats.value.TimeParser;
import io.cubeforest.formats.value.TimeSettings;
import io.cubeforest.formats.value.WrittenNumber;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** How the input writes numbers and times, for a condition that compares them. This class is right for a topic. */
public class Conventions {
    private static final TimeSettings ANY_TIME = new TimeSettings(null, false, TimeUnit.DAY, true);

    private final ZoneId zone;
    private final Map<String, TimeSettings> times = new HashMap<>();

    public Conventions(Cube cube) {
        this.zone = cube.timeZone();
        for (FieldUse use : FieldUse.of(cube)) {
            List<String> parts = cube.source().partsOf(use.field());
            for (TimeSettings time : use.timeSettings()) {
                times.putIfAbsent(Field.fold(use.field().name()), time);
                if (parts.size() == 2) {
                    // The date's format is the first word of the whole time's.
                    String format = time.format() == null ? null : time.format().split(" ", 2)[0];
                    times.putIfAbsent(
                            Field.fold(parts.get(0)), new TimeSettings(format, time.isWallClock(), TimeUnit.DAY, true));
                }
            }
        }
    }

    /** For input that is read with no cube. */
    public Conventions() {
        this.zone = ZoneOffset.UTC;
    }

    /** Returns the folded names of the fields that the cube reads as times. */
    final Set<String> timeFields() {
        return times.keySet();
    }

    protected final ZoneId zone() {
        return zone;
    }

    /** Returns how the cube reads a field as a time, which is in the usual ways if it does not. */
    protected final TimeSettings timeSettings(String field) {
        return times.getOrDefault(Field.fold(field), ANY_TIME);
    }

    /** Returns the decimal mark of a number such as 1,200, or null if nothing tells it. */
    protected @Nullable DecimalMark mark(WrittenNumber ambiguous) {
        // Programs write a bare decimal with a point, whatever their country.
        return ambiguous.has(DecimalMark.POINT) && ambiguous.currency().isEmpty()
                ? DecimalMark.POINT
                : ambiguous.markOfCurrency();
    }

    /** Returns the parser of a field's times. It is asked for at most once, and only if a time is needed. */
    protected TimeParser timeParser(String field) {
        return new TimeParser(timeSettings(field), zone, null, null);
    }
}
