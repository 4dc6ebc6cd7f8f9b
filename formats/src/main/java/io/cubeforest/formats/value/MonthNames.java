package io.cubeforest.formats.value;

import java.time.DayOfWeek;
import java.time.Month;
import java.time.format.TextStyle;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The names of months and weekdays in English and the larger languages of western Europe, in lower case. */
final class MonthNames {
    private static final List<String> LANGUAGES = List.of("en", "de", "fr", "es", "it", "pt", "nl");
    private static final Map<String, Integer> MONTHS = new HashMap<>(Map.of("mrz", 3, "mär", 3));
    private static final Set<String> FILLERS = new HashSet<>(
            Set.of("st", "nd", "rd", "th", "er", "of", "de", "at", "um", "à", "年", "月", "日", "년", "월", "일"));

    static {
        for (String language : LANGUAGES) {
            Locale locale = Locale.forLanguageTag(language);
            for (TextStyle style : List.of(TextStyle.FULL, TextStyle.SHORT, TextStyle.SHORT_STANDALONE)) {
                for (Month month : Month.values()) {
                    MONTHS.put(word(month.getDisplayName(style, locale)), month.getValue());
                }
                for (DayOfWeek day : DayOfWeek.values()) {
                    FILLERS.add(word(day.getDisplayName(style, locale)));
                }
            }
        }
        for (Month month : Month.values()) {
            shortenings(month.name()).forEach(word -> MONTHS.putIfAbsent(word, month.getValue()));
        }
        for (DayOfWeek day : DayOfWeek.values()) {
            shortenings(day.name()).forEach(FILLERS::add);
        }
        FILLERS.add("weds");
    }

    private MonthNames() {}

    /** English cuts a name anywhere, as in "Sept" and "Thurs". */
    private static Stream<String> shortenings(String name) {
        return IntStream.rangeClosed(3, name.length()).mapToObj(length -> word(name.substring(0, length)));
    }

    private static String word(String name) {
        return name.replace(".", "").toLowerCase(Locale.ROOT);
    }

    /** Returns 1 to 12, or 0 if the word names no month. */
    static int month(String word) {
        return MONTHS.getOrDefault(word, 0);
    }

    /** Tells whether a word, such as a weekday or the "th" of "4th", adds nothing to a date. */
    static boolean isFiller(String word) {
        return FILLERS.contains(word);
    }
}
