package io.cubeforest.service.functions;

import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlState;
import java.util.Map;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites one of PostgreSQL's regular expressions for RE2, which matches in linear time, and notes what is in it.
 * Back references and lookaround cannot be matched so, and are refused.
 */
final class RegexTranslator {
    private static final int SIZE_MAX = 4_000;
    private static final int DEPTH_MAX = 50;
    private static final int REPEATS_MAX = 255;
    private static final Pattern QUANTIFIER = Pattern.compile("(?:[*+?]|\\{(\\d{1,3})(?:(,)(\\d{1,3})?)?})(\\??)");
    private static final Pattern NAMED_CLASS = Pattern.compile("\\[:([a-z]+):]");
    private static final String LETTERS = "\\pL\\p{Nl}";
    private static final String WORD = LETTERS + "\\p{Nd}_";
    private static final String SPACE =
            "\\t-\\r \\x{1680}\\x{2000}-\\x{2006}\\x{2008}-\\x{200a}\\x{2028}\\x{2029}\\x{205f}\\x{3000}";
    private static final Map<String, String> CLASSES = Map.of(
            "alpha",
            LETTERS,
            "alnum",
            LETTERS + "\\p{Nd}",
            "word",
            WORD,
            "digit",
            "0-9",
            "xdigit",
            "0-9a-fA-F",
            "space",
            SPACE,
            "blank",
            " \\t",
            "upper",
            "\\p{Lu}",
            "lower",
            "\\p{Ll}",
            "ascii",
            "\\x00-\\x7f");

    private final String pattern;
    private final StringBuilder translated = new StringBuilder();
    private int at;
    private int depth;

    /** Whether any quantifier takes as much as it can, and whether any takes as little. */
    boolean greedy;

    boolean lazy;

    /** Whether it has a choice between alternatives, or a repeated group. */
    boolean branches;

    boolean wordBoundaries;

    /** Its parts, with counted repeats written out. */
    final int size;

    RegexTranslator(String pattern) {
        this.pattern = pattern;
        this.size = alternatives();
        if (at < pattern.length()) {
            throw invalid("parentheses () not balanced");
        }
    }

    String translated() {
        return translated.toString();
    }

    private int alternatives() {
        int total = 1;
        while (at < pattern.length() && !pattern.startsWith(")", at)) {
            if (accept("|")) {
                branches = true;
                translated.append('|');
                total++;
            } else if (!anchor()) {
                total += piece();
            }
            if (total > SIZE_MAX || at > 2 * SIZE_MAX) {
                throw tooComplex();
            }
        }
        return total;
    }

    private boolean anchor() {
        String anchor = accept("^")
                ? "^"
                : accept("$")
                        ? "$"
                        : accept("\\A")
                                ? "\\A"
                                : accept("\\Z") ? "\\z" : accept("\\y") ? "\\b" : accept("\\Y") ? "\\B" : "";
        wordBoundaries |= anchor.equalsIgnoreCase("\\b");
        translated.append(anchor);
        return !anchor.isEmpty();
    }

    private int piece() {
        boolean group = accept("(");
        int atom = group ? group() : atom();
        Matcher quantifier = QUANTIFIER.matcher(pattern).region(at, pattern.length());
        if (!quantifier.lookingAt()) {
            return atom;
        }
        at = quantifier.end();
        int least = quantifier.group(1) == null ? 0 : Integer.parseInt(quantifier.group(1));
        int most = quantifier.group(3) == null ? least : Integer.parseInt(quantifier.group(3));
        if (least > most || most > REPEATS_MAX) {
            throw invalid("invalid repetition count(s)");
        }
        boolean fixed = quantifier.group(1) != null && quantifier.group(2) == null;
        greedy |= !fixed && quantifier.group(4).isEmpty();
        lazy |= !fixed && !quantifier.group(4).isEmpty();
        branches |= group;
        translated.append(quantifier.group().replaceAll("\\b0+(?=\\d)", ""));
        return (atom + 1) * Math.max(1, most);
    }

    private int group() {
        if (++depth > DEPTH_MAX) {
            throw tooComplex();
        }
        boolean captures = !accept("?:");
        if (captures && pattern.startsWith("?", at)) {
            throw unsupported("lookaround and options inside a pattern are");
        }
        translated.append(captures ? "(" : "(?:");
        int inside = alternatives();
        if (!accept(")")) {
            throw invalid("parentheses () not balanced");
        }
        translated.append(')');
        depth--;
        return inside + 1;
    }

    private int atom() {
        String named = classEscape();
        if (named != null) {
            translated.append('[').append(named).append(']');
        } else if (accept(".")) {
            translated.append('.');
        } else if (accept("[")) {
            brackets();
        } else if ("*+?".indexOf(pattern.charAt(at)) >= 0
                || (pattern.startsWith("{", at)
                        && at + 1 < pattern.length()
                        && Character.isDigit(pattern.charAt(at + 1)))) {
            throw invalid("quantifier operand invalid");
        } else {
            append(character());
        }
        return 1;
    }

    private void brackets() {
        translated.append(accept("^") ? "[^" : "[");
        do {
            String named = pattern.startsWith("[:", at) ? namedClass() : classEscape();
            if (pattern.startsWith("[.", at)
                    || pattern.startsWith("[=", at)
                    || (named != null && named.startsWith("^"))) {
                throw unsupported("collating elements, \\D, \\S and \\W in brackets are");
            }
            if (named != null) {
                translated.append(named);
            } else {
                append(character());
                if (!pattern.startsWith("-]", at) && accept("-")) {
                    translated.append('-');
                    append(character());
                } else {
                    continue;
                }
            }
            if (pattern.startsWith("-", at) && !pattern.startsWith("-]", at)) {
                throw invalid("invalid character range");
            }
        } while (!accept("]"));
        translated.append(']');
    }

    private String namedClass() {
        Matcher name = NAMED_CLASS.matcher(pattern).region(at, pattern.length());
        String members = name.lookingAt() ? CLASSES.get(name.group(1)) : null;
        if (members == null) {
            throw unsupported("classes other than " + new TreeSet<>(CLASSES.keySet()) + " are");
        }
        at = name.end();
        return members;
    }

    /** Reads {@code \d} or its like as what stands between brackets, or returns null. */
    private @Nullable String classEscape() {
        String escape = pattern.substring(at, Math.min(at + 2, pattern.length()));
        String members = switch (escape) {
            case "\\d", "\\D" -> "0-9";
            case "\\s", "\\S" -> SPACE;
            case "\\w", "\\W" -> WORD;
            default -> null;
        };
        if (members == null) {
            return null;
        }
        at += 2;
        return Character.isUpperCase(escape.charAt(1)) ? "^" + members : members;
    }

    private int character() {
        boolean escaped = accept("\\");
        if (at == pattern.length()) {
            throw invalid(escaped ? "invalid escape \\ sequence" : "brackets [] not balanced");
        }
        int point = pattern.codePointAt(at);
        at += Character.charCount(point);
        if (!escaped || point >= 0x80 || !Character.isLetterOrDigit(point)) {
            return point;
        }
        int control = "fnrt".indexOf(point);
        if (control < 0) {
            throw unsupported("the escape \\" + Character.toString(point) + " is");
        }
        return "\f\n\r\t".charAt(control);
    }

    private void append(int point) {
        translated.append("\\x{").append(Integer.toHexString(point)).append('}');
    }

    private boolean accept(String text) {
        boolean seen = pattern.startsWith(text, at);
        at += seen ? text.length() : 0;
        return seen;
    }

    static SqlException invalid(String cause) {
        return SqlState.INVALID_REGULAR_EXPRESSION.error("invalid regular expression: " + cause);
    }

    static SqlException unsupported(String whatIs) {
        return SqlState.FEATURE_NOT_SUPPORTED.error("in a regular expression, " + whatIs + " not supported");
    }

    private static SqlException tooComplex() {
        return SqlState.PROGRAM_LIMIT_EXCEEDED.error(
                "a regular expression is limited to 4,000 parts, with its repeats written out, and 50 levels of parentheses");
    }
}
