package io.cubeforest.sql;

import io.cubeforest.sql.Token.Kind;
import java.util.List;

/**
 * Cuts text into tokens by the standard's rules: a quote is doubled, a backslash is an ordinary character, and block
 * comments nest. Every word is a {@code WORD} here, and a number is a literal that has no value yet.
 */
final class Lexer {
    private static final List<String> PAIRS = List.of("<=", ">=", "<>", "!=", "||", "::");
    private static final char BYTE_ORDER_MARK = 0xfeff;

    private final String text;
    private int at;

    Lexer(String text) {
        this.text = text;
    }

    Token next() {
        skipBlanks();
        int start = at;
        if (at == text.length()) {
            return new Token(Kind.END, "", null, start);
        }
        int first = text.codePointAt(at);
        if (first == '\'') {
            String value = quoted('\'', "string");
            return new Token(Kind.LITERAL, text.substring(start, at), value, start);
        }
        if (first == '"' || first == '`') {
            return new Token(Kind.QUOTED, quoted((char) first, "quoted name"), null, start);
        }
        if (isDigit(at) || (first == '.' && isDigit(at + 1))) {
            skipNumber();
            return new Token(Kind.LITERAL, text.substring(start, at), null, start);
        }
        if (first == '_' || Character.isUnicodeIdentifierStart(first)) {
            skipWord();
            return new Token(Kind.WORD, text.substring(start, at), null, start);
        }
        at += PAIRS.stream().anyMatch(pair -> text.startsWith(pair, start)) ? 2 : Character.charCount(first);
        return new Token(Kind.SYNTAX, text.substring(start, at), null, start);
    }

    private void skipBlanks() {
        while (at < text.length()) {
            char c = text.charAt(at);
            if (Character.isWhitespace(c) || Character.isSpaceChar(c) || c == BYTE_ORDER_MARK) {
                at++;
            } else if (text.startsWith("--", at)) {
                while (at < text.length() && text.charAt(at) != '\n' && text.charAt(at) != '\r') {
                    at++;
                }
            } else if (text.startsWith("/*", at)) {
                skipComment();
            } else {
                return;
            }
        }
    }

    private void skipComment() {
        int start = at;
        int depth = 0;
        do {
            if (at >= text.length()) {
                throw unclosed(start, "comment");
            }
            int change = text.startsWith("/*", at) ? 1 : text.startsWith("*/", at) ? -1 : 0;
            depth += change;
            at += change == 0 ? 1 : 2;
        } while (depth > 0);
    }

    private String quoted(char quote, String what) {
        int start = at;
        StringBuilder value = new StringBuilder();
        while (true) {
            int end = text.indexOf(quote, at + 1);
            if (end < 0) {
                throw unclosed(start, what);
            }
            value.append(text, at + 1, end);
            at = end + 1;
            if (charAt(at) != quote) {
                return value.toString();
            }
            value.append(quote);
        }
    }

    /** Takes any letters that follow too, so that 0x1F is a bad number and not 0 with an alias. */
    private void skipNumber() {
        while (isDigit(at) || charAt(at) == '.') {
            at++;
        }
        if (Character.toLowerCase(charAt(at)) == 'e' && (charAt(at + 1) == '-' || charAt(at + 1) == '+')) {
            at += 2;
        }
        skipWord();
    }

    private void skipWord() {
        while (at < text.length()) {
            int c = text.codePointAt(at);
            if (!Character.isUnicodeIdentifierPart(c) || Character.isIdentifierIgnorable(c)) {
                return;
            }
            at += Character.charCount(c);
        }
    }

    private boolean isDigit(int index) {
        return charAt(index) >= '0' && charAt(index) <= '9';
    }

    private char charAt(int index) {
        return index < text.length() ? text.charAt(index) : 0;
    }

    private SqlException unclosed(int start, String what) {
        return new ErrorPositions(text).error(SqlException.Kind.INVALID, start, "this " + what + " is never closed");
    }
}
