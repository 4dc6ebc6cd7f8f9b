package io.cubeforest.service.types;

import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlState;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** A unit or a part of a date or a time, as intervals, {@code extract} and {@code date_trunc} name it. */
public enum TimeField {
    MICROSECOND("us usec usecs usecond useconds microseconds"),
    MILLISECOND("ms msec msecs msecond mseconds milliseconds"),
    SECOND("s sec secs seconds"),
    MINUTE("m min mins minutes"),
    HOUR("h hr hrs hours"),
    DAY("d days"),
    WEEK("w weeks"),
    MONTH("mon mons months"),
    QUARTER("qtr"),
    YEAR("y yr yrs years"),
    DECADE("dec decs decades"),
    CENTURY("c cent centuries"),
    MILLENNIUM("mil mils millennia millenniums"),
    DOW(""),
    ISODOW(""),
    DOY(""),
    ISOYEAR(""),
    EPOCH(""),
    TIMEZONE(""),
    TIMEZONE_HOUR(""),
    TIMEZONE_MINUTE("");

    private static final Map<String, TimeField> BY_NAME = new HashMap<>();

    static {
        for (TimeField field : values()) {
            for (String name : (field + " " + field.aliases).strip().split(" ", -1)) {
                BY_NAME.put(name.toLowerCase(Locale.ROOT), field);
            }
        }
    }

    private final String aliases;

    TimeField(String aliases) {
        this.aliases = aliases;
    }

    public static Optional<TimeField> find(String name) {
        return Optional.ofNullable(BY_NAME.get(name.toLowerCase(Locale.ROOT)));
    }

    public static TimeField of(String name) {
        return find(name)
                .orElseThrow(
                        () -> SqlState.INVALID_PARAMETER_VALUE.error("unit " + Bounds.shown(name) + " not recognized"));
    }

    /** Returns how long a unit is, or zero for what is no unit. */
    public Interval length() {
        return switch (this) {
            case MICROSECOND -> new Interval(0, 0, 1);
            case MILLISECOND -> new Interval(0, 0, 1_000);
            case SECOND -> new Interval(0, 0, Interval.SECOND);
            case MINUTE -> new Interval(0, 0, Interval.MINUTE);
            case HOUR -> new Interval(0, 0, Interval.HOUR);
            case DAY -> new Interval(0, 1, 0);
            case WEEK -> new Interval(0, 7, 0);
            case MONTH -> new Interval(1, 0, 0);
            case QUARTER -> new Interval(3, 0, 0);
            case YEAR -> new Interval(12, 0, 0);
            case DECADE -> new Interval(120, 0, 0);
            case CENTURY -> new Interval(1_200, 0, 0);
            case MILLENNIUM -> new Interval(12_000, 0, 0);
            default -> Interval.ZERO;
        };
    }

    /** Tells whether it is a unit shorter than a day. */
    public boolean isOfClock() {
        return compareTo(HOUR) <= 0;
    }

    public SqlException unsupportedFor(SqlType type) {
        return SqlState.FEATURE_NOT_SUPPORTED.error(
                "unit \"" + name().toLowerCase(Locale.ROOT) + "\" not supported for type " + type.sqlName());
    }
}
