package io.cubeforest.sql;

import io.cubeforest.sql.Token.Kind;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Gives one statement's tokens their meaning: keywords, literals, parameters and qualified names. Only the keywords
 * of the supported language are reserved, so a level may be called {@code year}, {@code value} or {@code window}.
 */
final class Tokenizer {

    static final Set<String> RESERVED = Set.of(
            "SELECT DISTINCT AS FROM WHERE GROUP BY HAVING ORDER ASC DESC LIMIT OFFSET AND OR NOT IN BETWEEN LIKE IS"
                    .split(" ", -1));

    private final ErrorPositions positions;
    private final Lexer lexer;
    private final List<Token> tokens = new ArrayList<>();
    private Token ahead;
    private int parameters;

    private Tokenizer(String sql) {
        this.positions = new ErrorPositions(sql);
        this.lexer = new Lexer(sql);
        this.ahead = lexer.next();
    }

    /** Returns the tokens, of which the last is the {@code END}. */
    static List<Token> read(String sql) {
        return new Tokenizer(sql).read();
    }

    private List<Token> read() {
        while (ahead.kind() != Kind.END && !ahead.is(";")) {
            tokens.add(interpret(take()));
        }
        tokens.add(new Token(Kind.END, "", null, ahead.start()));
        while (ahead.is(";")) {
            take();
        }
        if (ahead.kind() != Kind.END) {
            throw positions.error(SqlException.Kind.INVALID, ahead.start(), "send one statement in each request");
        }
        return List.copyOf(tokens);
    }

    private Token take() {
        Token taken = ahead;
        ahead = lexer.next();
        return taken;
    }

    private Token interpret(Token token) {
        if (token.is("?")) {
            return new Token(Kind.PARAMETER, "?", parameters++, token.start());
        }
        if (token.kind() == Kind.LITERAL && token.value() == null) {
            return literal(token, positions.locate(token.start(), () -> number(token.text())));
        }
        if (token.isName() && ahead.is(".")) {
            Token dot = take();
            return ahead.isName() ? qualified(token, take()) : dot;
        }
        return token.kind() == Kind.WORD ? word(token) : token;
    }

    private Token word(Token token) {
        String upper = token.text().toUpperCase(Locale.ROOT);
        if (upper.equals("SELECT") && ahead.isWord("ALL")) {
            take();
        }
        if (RESERVED.contains(upper) || isKeywordHere(upper)) {
            return new Token(Kind.SYNTAX, upper, null, token.start());
        }
        if (upper.equals("DATE") && ahead.kind() == Kind.LITERAL && ahead.value() instanceof String date) {
            return literal(token, positions.locate(take().start(), () -> Literals.date(date)));
        }
        if (upper.equals("GROUPING") && ahead.isWord("SETS")) {
            take();
            return new Token(Kind.WORD, Token.GROUPING_SETS, null, token.start());
        }
        return switch (upper) {
            case "NULL" -> literal(token, null);
            case "TRUE", "FALSE" -> literal(token, upper.equals("TRUE"));
            default -> token;
        };
    }

    private boolean isKeywordHere(String upper) {
        return switch (upper) {
            case "WITHIN" -> ahead.isWord("GROUP");
            case "NULLS" -> ahead.isWord("FIRST") || ahead.isWord("LAST");
            case "FIRST", "LAST" -> follows(1, "NULLS");
            case "ESCAPE" -> follows(2, "LIKE");
            case "NULL" -> follows(1, "IS") || (follows(1, "NOT") && follows(2, "IS"));
            default -> false;
        };
    }

    private boolean follows(int distance, String keyword) {
        return tokens.size() >= distance && tokens.get(tokens.size() - distance).is(keyword);
    }

    private static Token qualified(Token qualifier, Token name) {
        return new Token(name.kind(), name.text(), qualifier.text(), qualifier.start());
    }

    private static Token literal(Token token, @Nullable Object value) {
        return new Token(Kind.LITERAL, token.text(), value, token.start());
    }

    private static Object number(String text) {
        BigDecimal number = Literals.decimal(text);
        boolean whole = text.chars().allMatch(Character::isDigit)
                && number.unscaledValue().bitLength() < Long.SIZE;
        return whole ? (Object) number.longValue() : number;
    }
}
