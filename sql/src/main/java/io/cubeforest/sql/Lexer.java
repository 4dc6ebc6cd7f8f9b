package io.cubeforest.sql;

import io.cubeforest.sql.Token.Kind;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;

/** Cuts text into tokens. A quote is doubled, a backslash is special only in {@code E'...'}, and block comments nest. */
final class Lexer {
    /** Those of several characters, each before any that it starts with. */
    private static final List<String> OPERATORS = List.of(
            "<=", ">=", "=>", "<>", "!=", "||", "::", "!~~*", "!~~", "!~*", "!~", "~~*", "~~", "~*", "<<", ">>", "@>",
            "<@", "&&", "->>", "->");

    private static final char BYTE_ORDER_MARK = 0xfeff;

    private final String text;
    private final Dialect dialect;
    private int at;

    Lexer(String text, Dialect dialect) {
        this.text = text;
        this.dialect = dialect;
    }

    Token next() {
        skipBlanks();
        int start = at;
        if (at == text.length()) {
            return new Token(Kind.END, "", "", start);
        }
        int first = text.codePointAt(at);
        if (first == '\'' || ((first == 'N' || first == 'n') && charAt(at + 1) == '\'')) {
            at += first == '\'' ? 0 : 1;
            return new Token(Kind.STRING, quoted('\'', "string"), "", start);
        }
        if ((first == 'E' || first == 'e') && charAt(at + 1) == '\'') {
            return new Token(Kind.STRING, escaped(), "", start);
        }
        if (first == '"' || (first == '`' && dialect == Dialect.NATIVE)) {
            return new Token(Kind.QUOTED, quoted((char) first, "quoted name"), "", start);
        }
        if (isDigit(at) || (first == '.' && isDigit(at + 1))) {
            skipNumber();
            return new Token(Kind.NUMBER, text.substring(start, at), "", start);
        }
        if (first == '_' || Character.isUnicodeIdentifierStart(first)) {
            skipWord(true);
            String word = text.substring(start, at);
            return new Token(Kind.WORD, word, word.toUpperCase(Locale.ROOT), start);
        }
        if (first == '$') {
            return dollar();
        }
        if (first == '?' && dialect == Dialect.NATIVE) {
            at++;
            return new Token(Kind.PARAMETER, "?", "", start);
        }
        String symbol = symbol(first);
        at += symbol.length();
        return new Token(Kind.SYMBOL, symbol, symbol.equals("!=") ? "<>" : symbol, start);
    }

    private String symbol(int first) {
        for (String operator : OPERATORS) {
            if (operator.charAt(0) == first && text.startsWith(operator, at)) {
                return operator;
            }
        }
        return Character.toString(first);
    }

    /** Reads {@code $1}, a name such as {@code $key}, or a string such as {@code $tag$text$tag$}. */
    private Token dollar() {
        int start = at++;
        boolean numbered = isDigit(at);
        skipWord(false);
        if (numbered) {
            return new Token(Kind.PARAMETER, text.substring(start, at), "", start);
        }
        if (charAt(at) != '$' && at > start + 1 && dialect == Dialect.NATIVE) {
            return new Token(Kind.WORD, text.substring(start, at), "", start);
        }
        if (charAt(at) != '$') {
            at = start + 1;
            return new Token(Kind.SYMBOL, "$", "$", start);
        }
        String tag = text.substring(start, at + 1);
        // A tag has no other dollar inside, so this search is linear.
        int end = text.indexOf(tag, at + 1);
        if (end < 0) {
            throw unclosed(start, "string");
        }
        at = end + tag.length();
        return new Token(Kind.STRING, text.substring(start + tag.length(), end), "", start);
    }

    private void skipBlanks() {
        while (at < text.length()) {
            char c = text.charAt(at);
            if (Character.isWhitespace(c) || Character.isSpaceChar(c) || c == BYTE_ORDER_MARK) {
                at++;
            } else if (c == '-' && charAt(at + 1) == '-') {
                while (at < text.length() && text.charAt(at) != '\n' && text.charAt(at) != '\r') {
                    at++;
                }
            } else if (c == '/' && charAt(at + 1) == '*') {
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

    private String escaped() {
        int start = at;
        StringBuilder value = new StringBuilder();
        at += 2;
        while (at < text.length()) {
            char c = text.charAt(at++);
            if (c == '\\' && at < text.length()) {
                value.appendCodePoint(escape());
            } else if (c != '\'') {
                value.append(c);
            } else if (charAt(at) == '\'') {
                value.append(text.charAt(at++));
            } else {
                return value.toString();
            }
        }
        throw unclosed(start, "string");
    }

    /** Reads what follows a backslash. */
    private int escape() {
        char c = text.charAt(at);
        if (c >= '0' && c <= '7') {
            return code(8, 1, 3, 0x7f);
        }
        at++;
        return switch (c) {
            case 'b' -> '\b';
            case 'f' -> '\f';
            case 'n' -> '\n';
            case 'r' -> '\r';
            case 't' -> '\t';
            case 'x' -> HexFormat.isHexDigit(charAt(at)) ? code(16, 1, 2, 0x7f) : 'x';
            case 'u' -> code(16, 4, 4, Character.MAX_CODE_POINT);
            case 'U' -> code(16, 8, 8, Character.MAX_CODE_POINT);
            default -> c;
        };
    }

    private int code(int radix, int digitsMin, int digitsMax, int codeMax) {
        int start = at;
        long code = 0;
        while (at - start < digitsMax && charAt(at) < 0x80 && Character.digit(charAt(at), radix) >= 0) {
            code = code * radix + Character.digit(text.charAt(at++), radix);
        }
        if (at - start < digitsMin || code == 0 || code > codeMax) {
            throw SqlState.INVALID_ESCAPE_SEQUENCE.error(start, "this escape is not a character; write one as \\u00e9");
        }
        return (int) code;
    }

    /** Takes any letters that follow too, so that 0x1F is a bad number and not 0 with an alias. */
    private void skipNumber() {
        while (isDigit(at) || charAt(at) == '.') {
            at++;
        }
        if (Character.toLowerCase(charAt(at)) == 'e' && (charAt(at + 1) == '-' || charAt(at + 1) == '+')) {
            at += 2;
        }
        skipWord(false);
    }

    private void skipWord(boolean withDollars) {
        while (at < text.length()) {
            int c = text.codePointAt(at);
            boolean part = Character.isUnicodeIdentifierPart(c) && !Character.isIdentifierIgnorable(c);
            if (!part && !(withDollars && c == '$')) {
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

    private static SqlException unclosed(int start, String what) {
        return SqlState.SYNTAX_ERROR.error(start, "this " + what + " is never closed");
    }
}
