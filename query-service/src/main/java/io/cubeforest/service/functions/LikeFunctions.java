package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.BOOL;
import static io.cubeforest.service.types.SqlType.BPCHAR;
import static io.cubeforest.service.types.SqlType.TEXT;

import io.cubeforest.internal.text.LikePattern;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.SqlState;
import java.util.List;

/** LIKE and ILIKE as operators, and the functions that rewrite the patterns of LIKE and SIMILAR TO. */
final class LikeFunctions {
    private static final int NO_ESCAPE = -1;

    private LikeFunctions() {}

    static void addTo(Routines routines) {
        // The blanks that pad a character(n) count here, so it must not become text first.
        for (SqlType type : List.of(TEXT, BPCHAR)) {
            routines.add("~~", BOOL, call -> like(call.text(0), call.text(1)), type, TEXT);
            routines.add("!~~", BOOL, call -> !like(call.text(0), call.text(1)), type, TEXT);
            routines.add("~~*", BOOL, LikeFunctions::likeInAnyCase, type, TEXT);
            routines.add("!~~*", BOOL, call -> !likeInAnyCase(call), type, TEXT);
        }
        routines.add("like_escape", TEXT, call -> withBackslashes(call.text(0), escape(call.text(1))), TEXT, TEXT);
        routines.addOptional(
                "similar_to_escape", 1, TEXT, call -> regex(call.text(0), escape(call.textOr(1, "\\"))), TEXT, TEXT);
        // Three arguments without types mean this one, as they do in PostgreSQL.
        routines.add(
                "substring",
                TEXT,
                call -> Regex.of(regex(call.text(1), escape(call.text(2))), false)
                                .isFoundIn(call.text(0))
                        ? call.text(0)
                        : null,
                TEXT,
                TEXT,
                TEXT);
    }

    private static boolean likeInAnyCase(Arguments call) {
        return like(TextFunctions.lower(call.text(0)), TextFunctions.lower(call.text(1)));
    }

    private static boolean like(String text, String pattern) {
        int backslashes = 0;
        while (backslashes < pattern.length() && pattern.charAt(pattern.length() - 1 - backslashes) == '\\') {
            backslashes++;
        }
        if (backslashes % 2 == 1) {
            throw SqlState.INVALID_ESCAPE_SEQUENCE.error("LIKE pattern must not end with escape character");
        }
        return new LikePattern(pattern, '\\').matches(TextFunctions.searched(text, pattern));
    }

    private static int escape(String text) {
        if (TextFunctions.length(text) > 1) {
            throw SqlState.INVALID_ESCAPE_SEQUENCE.error("an escape must be empty or one character");
        }
        return text.isEmpty() ? NO_ESCAPE : text.codePointAt(0);
    }

    private static String withBackslashes(String pattern, int escape) {
        StringBuilder result = new StringBuilder();
        boolean escaped = false;
        for (int point : pattern.codePoints().toArray()) {
            boolean escapes = point == escape && !escaped;
            result.append(escapes ? "\\" : point == '\\' && !escaped ? "\\\\" : Character.toString(point));
            escaped = escapes;
        }
        return result.toString();
    }

    private static String regex(String pattern, int escape) {
        StringBuilder regex = new StringBuilder("^(?:");
        boolean escaped = false;
        boolean inBrackets = false;
        for (int point : pattern.codePoints().toArray()) {
            String text = Character.toString(point);
            if (escaped && point == '"') {
                throw SqlState.FEATURE_NOT_SUPPORTED.error("escaped double quotes are not supported in SIMILAR TO");
            } else if (escaped || point == escape) {
                regex.append(escaped ? "\\" + text : "");
                escaped = !escaped;
            } else if (inBrackets) {
                if (point == '['
                        || (point == ']' && regex.substring(regex.length() - 2).matches("(?s).\\[|\\[\\^"))) {
                    throw SqlState.FEATURE_NOT_SUPPORTED.error(
                            "brackets in brackets are not supported in SIMILAR TO; use ~");
                }
                regex.append(point == '\\' ? "\\\\" : text);
                inBrackets = point != ']';
            } else {
                regex.append(
                        switch (text) {
                            case "%" -> ".*";
                            case "_" -> ".";
                            case "(" -> "(?:";
                            case "\\", ".", "^", "$" -> "\\" + text;
                            default -> text;
                        });
                inBrackets = point == '[';
            }
        }
        return regex.append(")$").toString();
    }
}
