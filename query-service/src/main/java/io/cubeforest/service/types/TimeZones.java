package io.cubeforest.service.types;

import com.google.common.base.Splitter;
import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlState;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads time zones as PostgreSQL does. Note that in {@code UTC+3} and {@code +03:00} a plus means west, as in POSIX. */
public final class TimeZones {
    private static final int HOUR = 3_600;
    private static final Pattern HOURS = Pattern.compile("[+-]?\\d{1,2}(\\.\\d{1,9})?");
    private static final Pattern POSIX =
            Pattern.compile("(?:[A-Z]{3,9}|<[A-Z0-9:+-]{1,12}>)?([+-]?)(\\d{1,2})(?::(\\d\\d))?(?::(\\d\\d))?");

    /** The common ones, each of which is a fixed offset, in minutes. */
    private static final Map<String, String> ABBREVIATIONS =
            Splitter.on(' ').withKeyValueSeparator('=').split("""
            Z=0 ZULU=0 UT=0 UTC=0 GMT=0 WET=0 BST=60 CET=60 CEST=120 EET=120 EEST=180 MET=60 MEST=120 IST=120 \
            HKT=480 JST=540 KST=540 AEST=600 AEDT=660 NZST=720 NZDT=780 AST=-240 ADT=-180 EST=-300 EDT=-240 \
            CST=-360 CDT=-300 MST=-420 MDT=-360 PST=-480 PDT=-420 AKST=-540 AKDT=-480 HST=-600""");

    private TimeZones() {}

    /** Reads the value of the setting {@code TimeZone}, where a plain number is hours east of Greenwich. */
    public static ZoneId ofSetting(String text) {
        return HOURS.matcher(text).matches()
                ? offset((int) (Double.parseDouble(text) * HOUR), text)
                : byNameOrPosix(text);
    }

    /** Returns the value of the setting as SHOW gives it. */
    public static String settingName(String text) {
        ZoneId zone = ofSetting(text);
        return zone instanceof ZoneOffset && !HOURS.matcher(text).matches()
                ? text.toUpperCase(Locale.ROOT)
                : offsetOrName(zone);
    }

    public static String settingName(ZoneId zone) {
        return zone.normalized().equals(ZoneOffset.UTC) ? "UTC" : offsetOrName(zone.normalized());
    }

    /** Reads the zone of AT TIME ZONE, or one that is named in a timestamp. */
    public static ZoneId of(String text) {
        String minutes = ABBREVIATIONS.get(text.toUpperCase(Locale.ROOT));
        return minutes == null ? byNameOrPosix(text) : ZoneOffset.ofTotalSeconds(Integer.parseInt(minutes) * 60);
    }

    /** Writes an offset as in {@code +05:30} or {@code -08}. */
    public static String format(ZoneOffset offset) {
        String id = offset.getTotalSeconds() == 0 ? "+00" : offset.getId();
        return id.endsWith(":00") ? id.substring(0, 3) : id;
    }

    private static String offsetOrName(ZoneId zone) {
        if (zone instanceof ZoneOffset offset) {
            String east = format(offset);
            return "<" + east + ">" + (east.startsWith("-") ? "+" : "-") + east.substring(1);
        }
        return zone.getId();
    }

    private static ZoneId byNameOrPosix(String text) {
        String upper = text.toUpperCase(Locale.ROOT);
        String name = upper.equals("UTC") ? upper : Names.BY_UPPER_CASE.get(upper);
        if (name != null) {
            return ZoneId.of(name);
        }
        if (upper.equals("EST") || upper.equals("MST") || upper.equals("HST")) {
            return of(upper);
        }
        Matcher posix = POSIX.matcher(upper);
        if (!posix.matches()) {
            throw unknown(text);
        }
        int west = DateTimeInput.seconds(posix.group(2), posix.group(3), posix.group(4));
        return offset(posix.group(1).equals("-") ? west : -west, text);
    }

    private static ZoneOffset offset(int seconds, String text) {
        if (Math.abs(seconds) > ZoneOffset.MAX.getTotalSeconds()) {
            throw unknown(text);
        }
        return ZoneOffset.ofTotalSeconds(seconds);
    }

    private static SqlException unknown(String text) {
        return SqlState.INVALID_PARAMETER_VALUE.error(
                "time zone " + Bounds.shown(text) + " not recognized; write one such as 'America/New_York'");
    }

    /** Loaded only when a zone is named. */
    private static final class Names {
        static final Map<String, String> BY_UPPER_CASE = ZoneId.getAvailableZoneIds().stream()
                .collect(Collectors.toUnmodifiableMap(id -> id.toUpperCase(Locale.ROOT), id -> id));
    }
}
