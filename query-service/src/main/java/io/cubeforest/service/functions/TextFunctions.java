package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.BOOL;
import static io.cubeforest.service.types.SqlType.BPCHAR;
import static io.cubeforest.service.types.SqlType.INT4;
import static io.cubeforest.service.types.SqlType.TEXT;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import com.google.common.hash.Hashing;
import io.cubeforest.service.types.Bounds;
import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlState;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The functions of one text, which count in code points and change case letter by letter. */
final class TextFunctions {
    private TextFunctions() {}

    static void addTo(Routines routines) {
        for (String name : List.of("length", "char_length", "character_length")) {
            routines.add(name, INT4, call -> length(call.text(0)), TEXT);
        }
        routines.add("octet_length", INT4, call -> (long) call.text(0).getBytes(UTF_8).length, TEXT);
        routines.add("octet_length", INT4, call -> (long) call.text(0).getBytes(UTF_8).length, BPCHAR);
        routines.add("lower", TEXT, call -> lower(call.text(0)), TEXT);
        routines.add("upper", TEXT, call -> join(call.text(0).codePoints().map(Character::toUpperCase)), TEXT);
        routines.add("initcap", TEXT, call -> capitalize(call.text(0)), TEXT);
        routines.add(
                "reverse",
                TEXT,
                call -> new StringBuilder(call.text(0)).reverse().toString(),
                TEXT);
        routines.add(
                "ascii",
                INT4,
                call -> call.text(0).isEmpty() ? 0L : (long) call.text(0).codePointAt(0),
                TEXT);
        routines.add("chr", TEXT, call -> character(call.integer(0)), INT4);
        routines.add("md5", TEXT, call -> md5(call.text(0)), TEXT);
        addParts(routines);
        addSearches(routines);
        routines.addOptional("btrim", 1, TEXT, call -> trim(call, true, true), TEXT, TEXT);
        routines.addOptional("ltrim", 1, TEXT, call -> trim(call, true, false), TEXT, TEXT);
        routines.addOptional("rtrim", 1, TEXT, call -> trim(call, false, true), TEXT, TEXT);
        routines.addOptional(
                "lpad",
                1,
                TEXT,
                call -> pad(call.text(0), call.integer(1), call.textOr(2, " "), true),
                TEXT,
                INT4,
                TEXT);
        routines.addOptional(
                "rpad",
                1,
                TEXT,
                call -> pad(call.text(0), call.integer(1), call.textOr(2, " "), false),
                TEXT,
                INT4,
                TEXT);
        routines.add("repeat", TEXT, call -> repeat(call.text(0), call.integer(1)), TEXT, INT4);
    }

    private static void addParts(Routines routines) {
        for (String name : List.of("substring", "substr")) {
            routines.addOptional(name, 1, TEXT, TextFunctions::substring, TEXT, INT4, INT4);
        }
        routines.add(
                "left",
                TEXT,
                call -> {
                    long count = call.integer(1);
                    return slice(call.text(0), 0, count < 0 ? length(call.text(0)) + count : count);
                },
                TEXT,
                INT4);
        routines.add(
                "right",
                TEXT,
                call -> {
                    long count = call.integer(1);
                    return slice(
                            call.text(0),
                            count < 0 ? Math.negateExact((int) count) : length(call.text(0)) - count,
                            Long.MAX_VALUE);
                },
                TEXT,
                INT4);
        routines.addOptional("overlay", 1, TEXT, TextFunctions::overlay, TEXT, TEXT, INT4, INT4);
        routines.add("split_part", TEXT, TextFunctions::splitPart, TEXT, TEXT, INT4);
    }

    private static void addSearches(Routines routines) {
        for (String name : List.of("strpos", "position")) {
            routines.add(
                    name,
                    INT4,
                    call -> {
                        int index = searched(call.text(0), call.text(1)).indexOf(call.text(1));
                        return index < 0 ? 0 : call.text(0).codePointCount(0, index) + 1L;
                    },
                    TEXT,
                    TEXT);
        }
        routines.add("starts_with", BOOL, call -> call.text(0).startsWith(call.text(1)), TEXT, TEXT);
        routines.add(
                "replace",
                TEXT,
                call -> Concatenation.join(call.text(2), split(call.text(0), call.text(1))),
                TEXT,
                TEXT,
                TEXT);
        routines.add("translate", TEXT, TextFunctions::translate, TEXT, TEXT, TEXT);
    }

    static long length(String text) {
        return text.codePointCount(0, text.length());
    }

    static String lower(String text) {
        return join(text.codePoints().map(Character::toLowerCase));
    }

    /** Returns the code points from one position to before another, either of which may lie outside the text. */
    static String slice(String text, long from, long to) {
        int start = (int) Math.max(0, Math.min(from, length(text)));
        int end = (int) Math.max(start, Math.min(to, length(text)));
        return text.substring(text.offsetByCodePoints(0, start), text.offsetByCodePoints(0, end));
    }

    /** Fills or cuts a text to a length. */
    static String pad(String text, long length, String fill, boolean before) {
        long missing = length - length(text);
        if (missing <= 0 || fill.isEmpty()) {
            return slice(text, 0, length);
        }
        String padding = slice(repeat(fill, (missing - 1) / length(fill) + 1), 0, missing);
        return before ? padding + text : text + padding;
    }

    /** An empty separator is found nowhere. */
    static List<String> split(String text, String separator) {
        return separator.isEmpty() ? List.of(text) : Splitter.on(separator).splitToList(searched(text, separator));
    }

    /** Returns the text, unless looking for a pattern in it could take too long. */
    static String searched(String text, String pattern) {
        Bounds.requireSearchSteps((long) text.length() * pattern.length());
        return text;
    }

    private static String repeat(String text, long times) {
        Bounds.requireLength(text.length() * times);
        return text.repeat((int) Math.max(0, times));
    }

    private static String substring(Arguments call) {
        long start = call.integer(1) - 1;
        long count = call.count() == 2 ? 1L << Integer.SIZE : call.integer(2);
        if (count < 0) {
            throw negativeLength();
        }
        return slice(call.text(0), start, start + count);
    }

    private static String overlay(Arguments call) {
        long start = call.integer(2) - 1;
        if (start < 0) {
            throw negativeLength();
        }
        long count = call.count() == 3 ? length(call.text(1)) : call.integer(3);
        Bounds.check(INT4, start + 1 + count);
        return slice(call.text(0), 0, start) + call.text(1) + slice(call.text(0), start + count, Long.MAX_VALUE);
    }

    private static String splitPart(Arguments call) {
        long position = call.integer(2);
        if (position == 0) {
            throw SqlState.INVALID_PARAMETER_VALUE.error("field position must not be zero");
        }
        List<String> parts = split(call.text(0), call.text(1));
        long index = position > 0 ? position - 1 : parts.size() + position;
        return index < 0 || index >= parts.size() ? "" : parts.get((int) index);
    }

    private static String translate(Arguments call) {
        int[] from = call.text(1).codePoints().toArray();
        int[] to = call.text(2).codePoints().toArray();
        Map<Integer, Integer> changes = new HashMap<>();
        for (int i = 0; i < from.length; i++) {
            changes.putIfAbsent(from[i], i < to.length ? to[i] : -1);
        }
        return join(call.text(0)
                .codePoints()
                .map(point -> changes.getOrDefault(point, point))
                .filter(point -> point >= 0));
    }

    private static String trim(Arguments call, boolean leading, boolean trailing) {
        String trimmed = call.textOr(1, " ");
        String text = searched(call.text(0), trimmed);
        int start = 0;
        int end = text.length();
        while (leading && start < end && trimmed.indexOf(text.codePointAt(start)) >= 0) {
            start = text.offsetByCodePoints(start, 1);
        }
        while (trailing && start < end && trimmed.indexOf(text.codePointBefore(end)) >= 0) {
            end = text.offsetByCodePoints(end, -1);
        }
        return text.substring(start, end);
    }

    private static String capitalize(String text) {
        StringBuilder result = new StringBuilder();
        boolean inWord = false;
        for (int point : text.codePoints().toArray()) {
            result.appendCodePoint(inWord ? Character.toLowerCase(point) : Character.toUpperCase(point));
            inWord = Character.isAlphabetic(point) || Character.isDigit(point);
        }
        return result.toString();
    }

    private static String character(long code) {
        if (code <= 0 || code > Character.MAX_CODE_POINT || Character.getType((int) code) == Character.SURROGATE) {
            SqlState state = code < 0 ? SqlState.INVALID_PARAMETER_VALUE : SqlState.PROGRAM_LIMIT_EXCEEDED;
            throw state.error("no character has the code " + code);
        }
        return Character.toString((int) code);
    }

    @SuppressWarnings("deprecation") // As a means of security, which it is not here.
    private static String md5(String text) {
        return Hashing.md5().hashString(text, UTF_8).toString();
    }

    private static String join(IntStream points) {
        return points.collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                .toString();
    }

    private static SqlException negativeLength() {
        return SqlState.SUBSTRING_ERROR.error("negative substring length not allowed");
    }
}
