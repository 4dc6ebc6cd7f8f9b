package io.cubeforest.sql;

import io.cubeforest.sql.SqlException.Kind;
import java.util.List;

/**
 * Steps through a statement's tokens. A binder moves it over each token whose meaning it has put into the query,
 * and a statement is accepted only if that brings it to the end. So nothing that the parser accepts can be ignored.
 */
public final class TokenCursor {
    private final ErrorPositions positions;
    private final List<Token> tokens;
    private int index;

    TokenCursor(ErrorPositions positions, List<Token> tokens, int index) {
        this.positions = positions;
        this.tokens = tokens;
        this.index = index;
    }

    public Token peek() {
        return peek(0);
    }

    public Token peek(int distance) {
        return tokens.get(Math.min(index + distance, tokens.size() - 1));
    }

    int index() {
        return index;
    }

    /** Returns another cursor, on the next such keyword or else at the end. */
    public TokenCursor find(String keyword) {
        int found = index;
        while (found < tokens.size() - 1 && !tokens.get(found).is(keyword)) {
            found++;
        }
        return at(found);
    }

    TokenCursor at(int other) {
        return new TokenCursor(positions, tokens, other);
    }

    public Token take() {
        if (peek().kind() == Token.Kind.END) {
            throw unexpected();
        }
        return tokens.get(index++);
    }

    public Token takeName() {
        if (!peek().isName()) {
            throw unexpected();
        }
        return take();
    }

    public boolean accept(String syntax) {
        return skipIf(peek().is(syntax));
    }

    public boolean acceptWord(String word) {
        return skipIf(peek().isWord(word));
    }

    public void expect(String syntax) {
        if (!accept(syntax)) {
            throw unexpected();
        }
    }

    public void expectEnd() {
        if (peek().kind() != Token.Kind.END) {
            throw unexpected();
        }
    }

    public ErrorPositions positions() {
        return positions;
    }

    public SqlException invalid(Token at, String message) {
        return positions.error(Kind.INVALID, at.start(), message);
    }

    public SqlException unsupported(Token at, String message) {
        return positions.error(Kind.UNSUPPORTED, at.start(), message);
    }

    public SqlException overLimit(String message) {
        return positions.error(Kind.LIMIT, peek().start(), message);
    }

    public SqlException unexpected() {
        return SyntaxErrors.explain(this, tokens);
    }

    private boolean skipIf(boolean matches) {
        index += matches ? 1 : 0;
        return matches;
    }
}
