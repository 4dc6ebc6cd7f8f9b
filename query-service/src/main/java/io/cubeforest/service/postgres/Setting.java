package io.cubeforest.service.postgres;

import io.cubeforest.service.types.TimeZones;
import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlState;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Something that SET and SHOW know. A value that would change how PostgreSQL reads or writes something is honoured or
 * refused, and never ignored.
 *
 * @param check returns a value as SHOW spells it, or refuses it; null if the setting cannot be changed
 */
record Setting(String name, String standard, @Nullable UnaryOperator<String> check) {
    static final int VALUE_LENGTH_MAX = 1_000;

    static final Setting APPLICATION = new Setting("application_name", "", value -> value.replaceAll("[^ -~]", "?"));
    static final Setting TIME_ZONE = new Setting("TimeZone", "UTC", TimeZones::settingName);
    static final Setting STATEMENT_TIMEOUT = new Setting("statement_timeout", "0", Setting::spelledTime);
    static final Setting IDLE_TIMEOUT = new Setting("idle_in_transaction_session_timeout", "0", Setting::spelledTime);
    static final Setting ISOLATION = isolation("transaction_isolation");
    static final Setting DEFAULT_ISOLATION = isolation("default_transaction_isolation");
    static final Setting USER = fixed("session_authorization", "");

    /** Those that a client is told of, at the start and when they change. */
    static final List<Setting> REPORTED = List.of(
            APPLICATION,
            spelled("client_encoding", "UTF8", "utf-?8|unicode|sql_ascii"),
            spelled("DateStyle", "ISO, MDY", "(iso|mdy|us)(, *(iso|mdy|us))?"),
            readOnly("default_transaction_read_only"),
            fixed("in_hot_standby", "off"),
            fixed("integer_datetimes", "on"),
            spelled("IntervalStyle", "postgres", "postgres"),
            fixed("is_superuser", "off"),
            fixed("server_encoding", "UTF8"),
            fixed("server_version", "15.0"),
            USER,
            spelled("standard_conforming_strings", "on", "on|true|yes|1"),
            TIME_ZONE);

    private static final List<Setting> OTHERS = List.of(
            STATEMENT_TIMEOUT,
            IDLE_TIMEOUT,
            ISOLATION,
            DEFAULT_ISOLATION,
            readOnly("transaction_read_only"),
            oneOf("extra_float_digits", "1", "2", "3"),
            spelled("role", "none", "none"),
            free("search_path", "\"$user\", public"),
            fixed("block_size", "8192"),
            fixed("lc_collate", "C"),
            fixed("lc_ctype", "C.UTF-8"),
            fixed("max_connections", Integer.toString(Sessions.COUNT_MAX)),
            fixed("max_identifier_length", "63"),
            fixed("max_index_keys", "32"),
            fixed("server_version_num", "150000"),
            // Clients set these, and there is nothing here that they would change.
            free("bytea_output", "hex"),
            free("client_min_messages", "notice"),
            free("default_transaction_deferrable", "off"),
            free("geqo", "on"),
            free("jit", "off"),
            free("lock_timeout", "0"),
            free("row_security", "on"),
            free("synchronous_commit", "on"),
            free("work_mem", "4MB"));

    /** By their names in lower case. */
    static final Map<String, Setting> ALL = List.of(REPORTED, OTHERS).stream()
            .flatMap(List::stream)
            .collect(Collectors.toUnmodifiableMap(setting -> lower(setting.name()), setting -> setting));

    private static final Pattern TIME = Pattern.compile("(\\d{1,9}) *(ms|s|min|h|d)?");
    private static final List<String> TIME_UNITS = List.of("d", "h", "min", "s", "ms");
    private static final long[] UNIT_MILLIS = {86_400_000, 3_600_000, 60_000, 1_000, 1};

    /** A name with a dot is an application's own, and takes any value. */
    static Setting named(String name) {
        Setting known = ALL.get(lower(name));
        if (known == null && (!name.contains(".") || name.length() > VALUE_LENGTH_MAX)) {
            throw unrecognized(name);
        }
        return known == null ? free(lower(name), "") : known;
    }

    static SqlException unrecognized(String name) {
        return SqlState.UNDEFINED_OBJECT.error("unrecognized configuration parameter \"" + name + "\"");
    }

    static boolean isOn(String name, String value) {
        return switch (lower(value)) {
            case "on", "true", "yes", "1" -> true;
            case "off", "false", "no", "0" -> false;
            default -> throw invalid(name, value, "on or off");
        };
    }

    static Duration time(String value) {
        Matcher parts = TIME.matcher(value);
        if (!parts.matches()) {
            throw invalid("a timeout", value, "a whole number of ms, s, min, h or d");
        }
        long unit = parts.group(2) == null ? 1 : UNIT_MILLIS[TIME_UNITS.indexOf(parts.group(2))];
        long millis = Long.parseLong(parts.group(1)) * unit;
        if (millis > Integer.MAX_VALUE) {
            throw invalid("a timeout", value, "at most 24d");
        }
        return Duration.ofMillis(millis);
    }

    String checked(String value) {
        if (check == null) {
            throw SqlState.CANT_CHANGE_RUNTIME_PARAM.error("parameter \"" + name + "\" cannot be changed");
        }
        if (value.length() > VALUE_LENGTH_MAX) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error(
                    "the value of %s is limited to %,d characters".formatted(name, VALUE_LENGTH_MAX));
        }
        return check.apply(value);
    }

    private static String spelledTime(String value) {
        long millis = time(value).toMillis();
        int unit = 0;
        while (millis % UNIT_MILLIS[unit] != 0) {
            unit++;
        }
        return millis == 0 ? "0" : (millis / UNIT_MILLIS[unit]) + TIME_UNITS.get(unit);
    }

    private static Setting fixed(String name, String value) {
        return new Setting(name, value, null);
    }

    private static Setting free(String name, String standard) {
        return new Setting(name, standard, value -> value);
    }

    /** Has one value, in any of the spellings that a pattern matches. */
    private static Setting spelled(String name, String only, String spellings) {
        return new Setting(name, only, value -> {
            if (!lower(value).replace("'", "").matches(spellings)) {
                throw invalid(name, value, only);
            }
            return only;
        });
    }

    /** Pools turn this off without meaning to write, so that is let pass, and the write itself is refused. */
    private static Setting readOnly(String name) {
        return new Setting(name, "on", value -> {
            isOn(name, value);
            return "on";
        });
    }

    private static Setting isolation(String name) {
        return oneOf(name, "read committed", "read uncommitted", "repeatable read", "serializable");
    }

    private static Setting oneOf(String name, String... values) {
        return new Setting(name, values[0], value -> {
            if (!Arrays.asList(values).contains(lower(value))) {
                throw invalid(name, value, String.join(" or ", values));
            }
            return lower(value);
        });
    }

    private static SqlException invalid(String name, String value, String allowed) {
        return SqlState.INVALID_PARAMETER_VALUE.error(
                "invalid value for %s: \"%s\"; this server takes %s".formatted(name, value, allowed));
    }

    private static String lower(String text) {
        return text.toLowerCase(Locale.ROOT);
    }
}
