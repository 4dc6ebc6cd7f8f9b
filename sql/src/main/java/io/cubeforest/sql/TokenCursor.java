package io.cubeforest.sql;

import io.cubeforest.sql.Token.Kind;
import io.cubeforest.sql.tree.Expr;
import io.cubeforest.sql.tree.Name;
import io.cubeforest.sql.tree.Statement;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Supplier;

/** Steps through one statement's tokens, collects its literals and parameters, and bounds the depth of its tree. */
final class TokenCursor {
    /** These three keep the parser, and whatever walks the tree, well within a thread's stack. */
    private static final int PARENTHESES_MAX = 100;

    private static final int NESTING_MAX = 200;
    private static final int DEPTH_MAX = 400;
    private static final int WORDS_MAX = 20_000;
    private static final int PARAMETERS_MAX = 65_535;
    private static final int SHOWN_CHARS_MAX = 40;

    private final List<Token> tokens;
    private final Dialect dialect;
    private final int[] closers;
    private final List<Expr.Literal> literals = new ArrayList<>();
    private final BitSet literalTokens = new BitSet();
    private int index;
    private int parameters;
    private boolean numbered;
    private int depth;
    private int deepest;

    /** The last token is the {@code END}. */
    TokenCursor(List<Token> tokens, Dialect dialect) {
        this.tokens = tokens;
        this.dialect = dialect;
        this.closers = new int[tokens.size()];
        matchParentheses();
    }

    private void matchParentheses() {
        int open = -1;
        int nesting = 0;
        int words = 0;
        for (int i = 0; i < tokens.size(); i++) {
            Token token = tokens.get(i);
            if (!token.isValue() && !token.is(",") && ++words > WORDS_MAX) {
                throw SqlState.STATEMENT_TOO_COMPLEX.error(
                        token.start(), "a statement is limited to 20,000 words and symbols, besides values and commas");
            }
            if (token.is("(")) {
                if (++nesting > PARENTHESES_MAX) {
                    throw SqlState.STATEMENT_TOO_COMPLEX.error(
                            token.start(), "nesting is limited to " + PARENTHESES_MAX + " parentheses");
                }
                // Until it is closed, a parenthesis's slot holds the one around it.
                closers[i] = open;
                open = i;
            } else if (token.is(")") && open >= 0) {
                int outer = closers[open];
                closers[open] = i;
                open = outer;
                nesting--;
            }
        }
        if (open >= 0) {
            throw SqlState.SYNTAX_ERROR.error(tokens.get(open).start(), "this parenthesis is never closed");
        }
    }

    Token peek() {
        return tokens.get(index);
    }

    Token peek(int distance) {
        return tokens.get(Math.min(index + distance, tokens.size() - 1));
    }

    /** Returns the distance to the token after the parenthesis that closes the one at a distance. */
    int pastParentheses(int distance) {
        return closers[index + distance] + 1 - index;
    }

    int position() {
        return peek().start();
    }

    boolean atEnd() {
        return peek().kind() == Kind.END;
    }

    Token take() {
        if (atEnd()) {
            throw unexpected();
        }
        return tokens.get(index++);
    }

    void skipToEnd() {
        index = tokens.size() - 1;
    }

    boolean sees(String syntax) {
        return peek().is(syntax);
    }

    boolean sees(String first, String second) {
        return sees(first) && peek(1).is(second);
    }

    boolean accept(String syntax) {
        boolean seen = sees(syntax);
        index += seen ? 1 : 0;
        return seen;
    }

    /** Moves over the first two if both come next, and then insists on the rest. */
    boolean accept(String first, String second, String... rest) {
        if (!sees(first, second)) {
            return false;
        }
        index += 2;
        for (String syntax : rest) {
            expect(syntax);
        }
        return true;
    }

    boolean acceptEither(String one, String other) {
        return accept(one) || accept(other);
    }

    void expect(String syntax) {
        if (!accept(syntax)) {
            throw unexpected();
        }
    }

    Token expect(Kind kind) {
        if (peek().kind() != kind) {
            throw unexpected();
        }
        return take();
    }

    Name name() {
        if (!peek().isName()) {
            throw unexpected();
        }
        return label();
    }

    /** Reads a name, which here may be any keyword. */
    Name label() {
        if (!peek().isLabel()) {
            throw unexpected();
        }
        Token token = take();
        return new Name(token.text(), token.kind() == Kind.QUOTED, token.start());
    }

    /** Reads names between dots, up to any {@code .*}. */
    List<Name> dottedName() {
        Name first = name();
        if (!sees(".")) {
            return List.of(first);
        }
        List<Name> names = new ArrayList<>(List.of(first));
        while (!sees(".", "*") && accept(".")) {
            names.add(label());
        }
        return List.copyOf(names);
    }

    /** Reads digits that are part of the syntax, and so no literal. */
    int smallNumber() {
        Token token = expect(Kind.NUMBER);
        if (number(token) instanceof Long whole && whole <= Integer.MAX_VALUE) {
            return whole.intValue();
        }
        throw SqlState.SYNTAX_ERROR.error(token.start(), "a whole number that fits 32 bits is needed here");
    }

    /** Reads a string or a number. */
    Expr.Literal literal() {
        literalTokens.set(index);
        Token token = take();
        Object value = token.kind() == Kind.STRING ? token.text() : number(token);
        Expr.Literal literal = new Expr.Literal(value, literals.size(), token.start());
        literals.add(literal);
        return literal;
    }

    /** Gives a literal the value that the syntax around it makes of it. */
    Expr.Literal replace(Expr.Literal literal, Object value, int at) {
        Expr.Literal changed = new Expr.Literal(value, literal.index(), at);
        literals.set(literal.index(), changed);
        return changed;
    }

    private Object number(Token token) {
        try {
            return Literals.number(token.text(), dialect);
        } catch (SqlException e) {
            throw e.at(token.start());
        }
    }

    Expr.Parameter parameter() {
        Token token = take();
        boolean hasNumber = !token.text().equals("?");
        if (parameters > 0 && hasNumber != numbered) {
            throw SqlState.SYNTAX_ERROR.error(token.start(), "write all parameters as ?, or all as $1, $2 and so on");
        }
        numbered = hasNumber;
        if (!hasNumber) {
            return new Expr.Parameter(parameters++, token.start());
        }
        int number = token.text().matches("\\$[0-9]{1,5}")
                ? Integer.parseInt(token.text().substring(1))
                : 0;
        if (number < 1 || number > PARAMETERS_MAX) {
            throw SqlState.UNDEFINED_PARAMETER.error(token.start(), "there is no parameter " + shown(token));
        }
        parameters = Math.max(parameters, number);
        return new Expr.Parameter(number - 1, token.start());
    }

    <T> List<T> commaSeparated(Supplier<T> item) {
        List<T> items = new ArrayList<>();
        do {
            items.add(item.get());
        } while (accept(","));
        return List.copyOf(items);
    }

    <T> T inParentheses(Supplier<T> content) {
        expect("(");
        T read = content.get();
        expect(")");
        return read;
    }

    <T> List<T> listInParentheses(Supplier<T> item) {
        return inParentheses(() -> commaSeparated(item));
    }

    /** Begins a level of the tree. Pass the result to {@link #leave}. */
    int enter() {
        if (++depth > NESTING_MAX) {
            throw SqlState.STATEMENT_TOO_COMPLEX.error(position(), "nesting is limited to " + NESTING_MAX + " levels");
        }
        int outer = deepest;
        deepest = depth;
        return outer;
    }

    /** Notes that all that was read on this level becomes the operand of a new node, as in {@code a + b + c}. */
    void wrap() {
        if (++deepest > DEPTH_MAX) {
            throw SqlState.STATEMENT_TOO_COMPLEX.error(
                    position(), "nesting, with operators in a row, is limited to " + DEPTH_MAX + " levels");
        }
    }

    void leave(int outer) {
        depth--;
        deepest = Math.max(deepest, outer);
    }

    /** Insists that nothing is left. */
    void expectEnd() {
        if (!atEnd()) {
            throw unexpected();
        }
    }

    ParsedStatement finish(String text, Statement statement) {
        expectEnd();
        return new ParsedStatement(text, statement, parameters, List.copyOf(literals), tokens, literalTokens);
    }

    SqlException unsupported(String message) {
        return SqlState.FEATURE_NOT_SUPPORTED.error(position(), message);
    }

    SqlException unexpected() {
        Token token = peek();
        if (atEnd()) {
            Token last = tokens.get(Math.max(0, index - 1));
            return SqlState.SYNTAX_ERROR.error(last.start(), "the statement cannot end with " + shown(last));
        }
        boolean nearKeyword = isReserved(token) || (index > 0 && isReserved(tokens.get(index - 1)));
        return SqlState.SYNTAX_ERROR.error(
                token.start(),
                "syntax error at " + shown(token)
                        + (nearKeyword ? "; if a keyword here is meant as a name, put it in double quotes" : ""));
    }

    private static boolean isReserved(Token token) {
        return token.isLabel() && !token.isName();
    }

    static String shown(Token token) {
        String text = token.text();
        return "'" + (text.length() > SHOWN_CHARS_MAX ? text.substring(0, SHOWN_CHARS_MAX) + "..." : text) + "'";
    }
}
