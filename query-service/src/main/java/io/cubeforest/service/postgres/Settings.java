package io.cubeforest.service.postgres;

import io.cubeforest.service.types.TimeZones;
import io.cubeforest.sql.SqlState;
import java.time.Duration;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The values of one session's settings. */
final class Settings {
    private static final int CHANGED_MAX = 100;
    private static final Pattern OPTION_WORD = Pattern.compile("(?:\\\\.|[^\\s\\\\]++)++");

    /**
     * The values that differ from the standard ones, by name. A transaction keeps one to return to.
     *
     * @param lasting what remains after a commit, which is all but the effects of SET LOCAL
     */
    record State(Map<String, String> current, Map<String, String> lasting) {}

    private final Map<String, String> initial = new HashMap<>();
    private final Map<String, String> told = new HashMap<>();
    private State state;
    private @Nullable State toldState;
    private ZoneId zone;
    private Duration statementTimeout = Duration.ZERO;

    /** Starts from the parameters of a startup message. */
    Settings(Map<String, String> parameters, ZoneId standardZone) {
        initial.put(Setting.TIME_ZONE.name(), TimeZones.settingName(standardZone));
        readOptions(parameters.getOrDefault("options", ""));
        parameters.forEach((name, value) -> {
            switch (name) {
                case "user" -> initial.put(Setting.USER.name(), value);
                case "database", "options" -> {}
                default -> setInitial(name, value);
            }
        });
        this.zone = standardZone;
        this.state = new State(Map.of(), Map.of());
        resetAll();
    }

    String get(Setting setting) {
        String value = state.current().get(setting.name());
        return value != null
                ? value
                : setting.equals(Setting.ISOLATION) ? get(Setting.DEFAULT_ISOLATION) : setting.standard();
    }

    /** Returns every setting's value, under its name in any case. */
    SortedMap<String, String> all() {
        SortedMap<String, String> all = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        Setting.ALL.values().forEach(setting -> all.put(setting.name(), get(setting)));
        all.putAll(state.current());
        return all;
    }

    ZoneId zone() {
        return zone;
    }

    /** Zero is none. */
    Duration statementTimeout() {
        return statementTimeout;
    }

    /** Sets a value, or with null the one that the session began with. */
    void set(Setting setting, @Nullable String value, boolean local) {
        String checked =
                value == null ? initial.getOrDefault(setting.name(), setting.standard()) : setting.checked(value);
        boolean lasts = !local && !setting.equals(Setting.ISOLATION);
        restore(new State(
                with(state.current(), setting, checked),
                lasts ? with(state.lasting(), setting, checked) : state.lasting()));
    }

    void resetAll() {
        Map<String, String> current = new HashMap<>(initial);
        String isolation = state.current().get(Setting.ISOLATION.name());
        if (isolation != null) {
            current.put(Setting.ISOLATION.name(), isolation);
        }
        restore(new State(current, initial));
    }

    State state() {
        return state;
    }

    void restore(State other) {
        if (!other.equals(state)) {
            state = other;
            zone = TimeZones.ofSetting(get(Setting.TIME_ZONE));
            statementTimeout = Setting.time(get(Setting.STATEMENT_TIMEOUT));
        }
    }

    void dropLocal() {
        restore(new State(state.lasting(), state.lasting()));
    }

    /** Passes on each reported setting that has changed since the last call. */
    void reportChanges(BiConsumer<String, String> client) {
        if (!state.equals(toldState)) {
            toldState = state;
            for (Setting setting : Setting.REPORTED) {
                String value = get(setting);
                if (!value.equals(told.put(setting.name(), value))) {
                    client.accept(setting.name(), value);
                }
            }
        }
    }

    private static Map<String, String> with(Map<String, String> values, Setting setting, String value) {
        Map<String, String> changed = new HashMap<>(values);
        if (changed.put(setting.name(), value) == null && changed.size() > CHANGED_MAX) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error("a session is limited to " + CHANGED_MAX + " settings");
        }
        return changed;
    }

    private void setInitial(String name, String value) {
        Setting setting = Setting.named(name);
        initial.put(setting.name(), setting.checked(value));
    }

    /** Reads what PGOPTIONS gives, such as {@code -c timezone=UTC --statement-timeout=5s}. */
    private void readOptions(String options) {
        Iterator<String> words = OPTION_WORD
                .matcher(options)
                .results()
                .map(word -> word.group().replaceAll("\\\\(.)", "$1"))
                .iterator();
        while (words.hasNext()) {
            String word = words.next();
            String option = word.equals("-c") && words.hasNext() ? word + words.next() : word;
            int equals = option.indexOf('=');
            if (equals < 0 || !(option.startsWith("-c") || option.startsWith("--"))) {
                throw SqlState.SYNTAX_ERROR.error("an option must be -c name=value, not " + option);
            }
            setInitial(option.substring(2, equals).replace('-', '_'), option.substring(equals + 1));
        }
    }
}
