package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.BOOL;
import static io.cubeforest.service.types.SqlType.BPCHAR;
import static io.cubeforest.service.types.SqlType.INT4;
import static io.cubeforest.service.types.SqlType.TEXT;
import static io.cubeforest.service.types.SqlType.TEXT_ARRAY;

import io.cubeforest.service.types.Bounds;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.SqlState;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The operators and functions of regular expressions. */
final class RegexFunctions {
    private static final Pattern REFERENCE = Pattern.compile("\\\\([1-9&\\\\])");

    private RegexFunctions() {}

    static void addTo(Routines routines) {
        for (SqlType type : List.of(TEXT, BPCHAR)) {
            routines.add("~", BOOL, call -> isFound(call, false), type, TEXT);
            routines.add("!~", BOOL, call -> !isFound(call, false), type, TEXT);
            routines.add("~*", BOOL, call -> isFound(call, true), type, TEXT);
            routines.add("!~*", BOOL, call -> !isFound(call, true), type, TEXT);
        }
        routines.addOptional(
                "regexp_like", 1, BOOL, call -> regex(call, 2, "ic").isFoundIn(call.text(0)), TEXT, TEXT, TEXT);
        routines.add(
                "regexp_count",
                INT4,
                call -> (long)
                        regex(call, 2, "").find(call.text(0), true, false).size(),
                TEXT,
                TEXT);
        routines.add(
                "substring",
                TEXT,
                call -> parts(call, "ic").findFirst().map(parts -> parts.get(0)).orElse(null),
                TEXT,
                TEXT);
        routines.addOptional(
                "regexp_match",
                1,
                TEXT_ARRAY,
                call -> parts(call, "ic").findFirst().orElse(null),
                TEXT,
                TEXT,
                TEXT);
        routines.addSet("regexp_matches", TEXT_ARRAY, call -> parts(call, "gic"), TEXT, TEXT);
        routines.addSet("regexp_matches", TEXT_ARRAY, call -> parts(call, "gic"), TEXT, TEXT, TEXT);
        routines.addOptional("regexp_replace", 1, TEXT, RegexFunctions::replace, TEXT, TEXT, TEXT, TEXT);
        routines.addOptional("regexp_split_to_array", 1, TEXT_ARRAY, RegexFunctions::split, TEXT, TEXT, TEXT);
        routines.addSet("regexp_split_to_table", TEXT, call -> split(call).stream(), TEXT, TEXT);
    }

    private static boolean isFound(Arguments call, boolean ignoreCase) {
        return Regex.of(call.text(1), ignoreCase).isFoundIn(call.text(0));
    }

    /** Compiles the second argument with the flags that another may give, of which the last about case holds. */
    private static Regex regex(Arguments call, int flagsIndex, String allowed) {
        String flags = call.textOr(flagsIndex, "");
        if (!flags.chars().allMatch(flag -> allowed.indexOf(flag) >= 0)) {
            throw SqlState.INVALID_PARAMETER_VALUE.error("the flags of a regular expression here are those in \""
                    + allowed + "\", not " + Bounds.shown(flags));
        }
        return Regex.of(call.text(1), flags.lastIndexOf('i') > flags.lastIndexOf('c'));
    }

    private static Stream<List<String>> parts(Arguments call, String allowed) {
        return regex(call, 2, allowed).find(call.text(0), call.textOr(2, "").contains("g"), true).stream()
                .map(Regex.Match::parts);
    }

    private static String replace(Arguments call) {
        String text = call.text(0);
        Matcher reference = REFERENCE.matcher(call.text(2));
        boolean withGroups = reference
                .results()
                .anyMatch(found -> Character.isDigit(found.group(1).charAt(0)));
        StringBuilder result = new StringBuilder();
        int end = 0;
        long steps = 0;
        for (Regex.Match match :
                regex(call, 3, "gic").find(text, call.textOr(3, "").contains("g"), withGroups)) {
            steps += call.text(2).length();
            Bounds.requireSearchSteps(steps);
            result.append(text, end, match.start());
            for (reference.reset(); reference.find(); ) {
                reference.appendReplacement(result, "");
                Bounds.requireLength(result.append(referred(reference.group(1).charAt(0), match))
                        .length());
            }
            Bounds.requireLength(reference.appendTail(result).length());
            end = match.end();
        }
        return result.append(text, end, text.length()).toString();
    }

    private static String referred(char mark, Regex.Match match) {
        if (!Character.isDigit(mark)) {
            return mark == '&' ? match.text() : "\\";
        }
        return mark - '1' < match.groups().size() ? match.groups().get(mark - '1') : "";
    }

    /** An empty match does not split at the start, at the end, or just after another match. */
    private static List<String> split(Arguments call) {
        String text = call.text(0);
        List<String> parts = new ArrayList<>();
        int end = 0;
        for (Regex.Match match : regex(call, 2, "ic").find(text, true, false)) {
            if (match.start() < text.length() && match.end() > end) {
                parts.add(text.substring(end, match.start()));
                end = match.end();
            }
        }
        parts.add(text.substring(end));
        return parts;
    }
}
