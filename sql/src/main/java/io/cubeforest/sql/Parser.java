package io.cubeforest.sql;

import io.cubeforest.sql.Token.Kind;
import io.cubeforest.sql.tree.Expr;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/**
 * The way into the grammar, which is PostgreSQL's for all that reads. It descends recursively and never backtracks, so
 * its time is linear in the text. Every refusal is a {@link SqlException}.
 */
public final class Parser {
    /** The most characters in a statement or a script. */
    public static final int STATEMENT_CHARS_MAX = 256 * 1024;

    private Parser() {}

    /** Reads exactly one statement, which may end with semicolons. */
    public static ParsedStatement statement(String text, Dialect dialect) {
        return statement(text, only(split(text, dialect)), dialect);
    }

    /** Reads the statements between semicolons, and leaves out the empty ones. */
    public static List<ParsedStatement> script(String text, Dialect dialect) {
        return split(text, dialect).stream()
                .map(tokens -> statement(text, tokens, dialect))
                .toList();
    }

    /** Reads one expression or condition. */
    public static Expr expression(String text, Dialect dialect) {
        return read(only(split(text, dialect)), dialect, cursor -> {
            Expr expression = new QueryParser(cursor).expressions().expression();
            cursor.expectEnd();
            return expression;
        });
    }

    private static ParsedStatement statement(String text, List<Token> tokens, Dialect dialect) {
        return read(tokens, dialect, cursor -> cursor.finish(text, new CommandParser(cursor).statement()));
    }

    private static <T> T read(List<Token> tokens, Dialect dialect, Function<TokenCursor, T> rule) {
        try {
            return rule.apply(new TokenCursor(tokens, dialect));
        } catch (SqlException refusal) {
            if (dialect == Dialect.POSTGRES) {
                throw refusal;
            }
            try {
                return rule.apply(new TokenCursor(withFewKeywords(tokens), dialect));
            } catch (SqlException again) {
                throw refusal;
            }
        }
    }

    /** Keeps only the keywords of a single roll-up, so that a level may be called {@code window} or {@code end}. */
    private static List<Token> withFewKeywords(List<Token> tokens) {
        List<Token> changed = new ArrayList<>(tokens);
        for (int i = 1; i < tokens.size(); i++) {
            Token token = tokens.get(i);
            boolean kept = Keywords.ALWAYS_RESERVED.contains(token.key())
                    || (token.is("ALL") && tokens.get(i - 1).is("SELECT"));
            if (!kept && Keywords.RESERVED.contains(token.key())) {
                changed.set(i, token.asName());
            }
        }
        return changed;
    }

    private static List<Token> only(List<List<Token>> statements) {
        if (statements.isEmpty()) {
            throw SqlState.SYNTAX_ERROR.error("the statement is empty");
        }
        if (statements.size() > 1) {
            throw SqlState.SYNTAX_ERROR.error(statements.get(1).get(0).start(), "send one statement in each request");
        }
        return statements.get(0);
    }

    /** Returns the tokens of each statement, of which the last is an {@code END}. */
    private static List<List<Token>> split(String text, Dialect dialect) {
        if (text.length() > STATEMENT_CHARS_MAX) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error(String.format(
                    Locale.ROOT,
                    "the statement has %,d characters, which is over the limit of %,d",
                    text.length(),
                    STATEMENT_CHARS_MAX));
        }
        Lexer lexer = new Lexer(text, dialect);
        List<List<Token>> statements = new ArrayList<>();
        List<Token> tokens = new ArrayList<>();
        Token token;
        Token ahead = lexer.next();
        do {
            token = ahead;
            ahead = lexer.next();
            if (token.kind() != Kind.END && !token.is(";")) {
                tokens.add(isPlainName(token, ahead, dialect) ? token.asName() : token);
            } else if (!tokens.isEmpty()) {
                tokens.add(new Token(Kind.END, "", "", token.start()));
                statements.add(tokens);
                tokens = new ArrayList<>();
            }
        } while (token.kind() != Kind.END);
        return statements;
    }

    private static boolean isPlainName(Token token, Token next, Dialect dialect) {
        if (token.kind() != Kind.WORD) {
            return false;
        }
        return next.is(".")
                || (dialect == Dialect.NATIVE
                        && (Keywords.CONNECTION.contains(token.key()) || token.is("ISNULL") || token.is("NOTNULL")));
    }
}
