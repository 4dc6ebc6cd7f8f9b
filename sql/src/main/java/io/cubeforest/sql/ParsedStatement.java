package io.cubeforest.sql;

import io.cubeforest.sql.tree.Expr;
import io.cubeforest.sql.tree.Statement;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A statement's tree, with what was learned in reading it. Immutable. */
public final class ParsedStatement {
    private final String text;
    private final Statement statement;
    private final int parameterCount;
    private final List<Expr.Literal> literals;
    private final List<Token> tokens;
    private final BitSet literalTokens;

    ParsedStatement(
            String text,
            Statement statement,
            int parameterCount,
            List<Expr.Literal> literals,
            List<Token> tokens,
            BitSet literalTokens) {
        this.text = text;
        this.statement = statement;
        this.parameterCount = parameterCount;
        this.literals = literals;
        this.tokens = tokens;
        this.literalTokens = literalTokens;
    }

    /** Returns the text that positions count in, which for a statement of a script is all of the script. */
    public String text() {
        return text;
    }

    public Statement statement() {
        return statement;
    }

    /** Returns the number of {@code ?}, or the greatest {@code $n}. */
    public int parameterCount() {
        return parameterCount;
    }

    /** Tells whether a keyword, given in capitals, stands anywhere in it. */
    public boolean hasKeyword(String keyword) {
        return tokens.stream().anyMatch(token -> token.is(keyword));
    }

    /** Returns the strings and numbers in the tree, each at its index. */
    public List<Expr.Literal> literals() {
        return literals;
    }

    /**
     * Returns a key that two statements of a dialect share only if their trees differ in nothing but positions and the
     * values of {@link #literals}, and each pair of those has one type.
     */
    public String shape() {
        StringBuilder shape = new StringBuilder(tokens.size() * 8);
        Iterator<Expr.Literal> values = literals.iterator();
        for (int i = 0; i < tokens.size(); i++) {
            Token token = tokens.get(i);
            if (literalTokens.get(i)) {
                shape.append('\'').append(mark(values.next().value()));
            } else if (token.kind() == Token.Kind.QUOTED || token.kind() == Token.Kind.STRING) {
                shape.append(token.kind() == Token.Kind.QUOTED ? '"' : '\'');
                shape.append(token.text().length()).append(':').append(token.text());
            } else {
                shape.append(token.text());
            }
            shape.append(' ');
        }
        return shape.toString();
    }

    private static char mark(@Nullable Object value) {
        if (value instanceof Long whole) {
            return whole == whole.intValue() ? 'i' : 'l';
        }
        return value instanceof String ? 's' : 'n';
    }
}
