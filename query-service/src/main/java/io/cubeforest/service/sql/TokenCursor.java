package io.cubeforest.service.sql;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.util.List;

/**
 * Steps through a statement's tokens. The readers move it over each token whose meaning they have put into the query,
 * and a statement is accepted only if that brings it to the end. So nothing that the parser accepts can be ignored.
 */
final class TokenCursor {
    private final ErrorPositions positions;
    private final List<Token> tokens;
    private int index;

    TokenCursor(ErrorPositions positions, List<Token> tokens, int index) {
        this.positions = positions;
        this.tokens = tokens;
        this.index = index;
    }

    Token peek() {
        return peek(0);
    }

    Token peek(int distance) {
        return tokens.get(Math.min(index + distance, tokens.size() - 1));
    }

    int index() {
        return index;
    }

    /** Returns another cursor, on the next such keyword or else at the end. */
    TokenCursor find(String keyword) {
        int found = index;
        while (found < tokens.size() - 1 && !tokens.get(found).is(keyword)) {
            found++;
        }
        return at(found);
    }

    TokenCursor at(int other) {
        return new TokenCursor(positions, tokens, other);
    }

    Token take() {
        if (peek().kind() == Token.Kind.END) {
            throw unexpected();
        }
        return tokens.get(index++);
    }

    Token takeName() {
        if (!peek().isName()) {
            throw unexpected();
        }
        return take();
    }

    boolean accept(String syntax) {
        return skipIf(peek().is(syntax));
    }

    boolean acceptWord(String word) {
        return skipIf(peek().isWord(word));
    }

    void expect(String syntax) {
        if (!accept(syntax)) {
            throw unexpected();
        }
    }

    void expectEnd() {
        if (peek().kind() != Token.Kind.END) {
            throw unexpected();
        }
    }

    ErrorPositions positions() {
        return positions;
    }

    CubeforestException invalid(Token at, String message) {
        return positions.error(Kind.INVALID, at.start(), message);
    }

    CubeforestException unsupported(Token at, String message) {
        return positions.error(Kind.UNSUPPORTED, at.start(), message);
    }

    CubeforestException overLimit(String message) {
        return positions.error(Kind.LIMIT, peek().start(), message);
    }

    CubeforestException unexpected() {
        return SyntaxErrors.explain(this, tokens);
    }

    private boolean skipIf(boolean matches) {
        index += matches ? 1 : 0;
        return matches;
    }
}
