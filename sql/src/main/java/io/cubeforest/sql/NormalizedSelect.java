package io.cubeforest.sql;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import net.sf.jsqlparser.parser.CCJSqlParser;
import net.sf.jsqlparser.parser.CCJSqlParserUtil;
import net.sf.jsqlparser.parser.ParseException;
import net.sf.jsqlparser.parser.TokenMgrException;
import net.sf.jsqlparser.statement.select.PlainSelect;

/**
 * A SELECT with each name and value written as {@code x}, and each plain IN list cut to one item. This is all that
 * JSqlParser sees: no user's text, none of the keywords of its many dialects, and bounded length and nesting.
 * Statements that differ only in names and values are the same when normalized, and so share one syntax tree.
 */
final class NormalizedSelect {
    private static final int NESTING_MAX = 32;
    private static final int TOKENS_MAX = 20_000;
    private static final long PARSE_SECONDS_MAX = 10;
    private static final Set<String> SYMBOLS = Set.of("( ) , + - * / = <> != < <= > >=".split(" ", -1));

    private final TokenCursor start;
    private final List<Integer> tokenIndexes = new ArrayList<>();
    private final List<Integer> columns = new ArrayList<>();
    private final StringBuilder text = new StringBuilder();

    /** Reads from a cursor that stands on SELECT, without moving it. */
    NormalizedSelect(TokenCursor select) {
        this.start = select.at(select.index());
        TokenCursor cursor = select.at(select.index());
        Deque<Token> open = new ArrayDeque<>();
        int negations = 0;
        while (cursor.peek().kind() != Token.Kind.END) {
            Token token = cursor.peek();
            boolean syntax = token.kind() == Token.Kind.SYNTAX;
            boolean known = SYMBOLS.contains(token.text())
                    || (syntax && Character.isLetter(token.text().charAt(0)));
            if ((syntax && !known)
                    || (token.is("SELECT") && !text.isEmpty())
                    || (token.is(")") && open.poll() == null)) {
                throw cursor.unexpected();
            }
            if (token.is("(")) {
                open.push(token);
            }
            negations = token.is("NOT") ? negations + 1 : 0;
            if (open.size() + negations > NESTING_MAX) {
                throw cursor.overLimit("nesting is limited to " + NESTING_MAX + " levels");
            }
            append(cursor, syntax ? token.text() : "x");
            cursor.take();
            abbreviate(token, cursor);
        }
        if (!open.isEmpty()) {
            throw cursor.invalid(open.peek(), "this parenthesis is never closed");
        }
    }

    String text() {
        return text.toString();
    }

    /** Returns the syntax tree, which is only ever read and so may be shared by threads. */
    PlainSelect parse() {
        // Complex parsing is what makes JSqlParser backtrack without bound. The timer is only a second guard.
        CCJSqlParser parser = CCJSqlParserUtil.newParser(text()).withAllowComplexParsing(false);
        CompletableFuture<Boolean> late = new CompletableFuture<>();
        CompletableFuture<Boolean> interrupted = late.completeOnTimeout(true, PARSE_SECONDS_MAX, TimeUnit.SECONDS)
                .thenApply(isLate -> parser.interrupted = isLate);
        PlainSelect tree = null;
        TokenCursor stop = start;
        try {
            tree = parser.Statement() instanceof PlainSelect plain ? plain : null;
        } catch (ParseException | TokenMgrException e) {
            int column = parser.getToken(1).beginColumn;
            int word = columns.indexOf(column);
            stop = word < 0 || parser.getToken(1).image.isEmpty() ? start.find("") : start.at(tokenIndexes.get(word));
        } finally {
            late.complete(false);
        }
        if (interrupted.join()) {
            throw start.overLimit("the statement took over " + PARSE_SECONDS_MAX + " seconds to parse; simplify it");
        }
        if (tree == null) {
            throw stop.unexpected();
        }
        return tree;
    }

    private void abbreviate(Token taken, TokenCursor cursor) {
        if (taken.is("(") && cursor.peek().is(")")) {
            // The empty grouping set, which JSqlParser takes in only some of the places where it may stand.
            append(cursor, "x");
        }
        if (taken.isValue() && cursor.peek().is("ESCAPE") && cursor.peek(1).isValue()) {
            // JSqlParser would take any AND or OR that follows as part of the escape.
            cursor.take();
            cursor.take();
        }
        if (taken.is("IN") && cursor.peek().is("(")) {
            int last = 1;
            while (cursor.peek(last).isValue() && cursor.peek(last + 1).is(",")) {
                last += 2;
            }
            if (cursor.peek(last).isValue() && cursor.peek(last + 1).is(")")) {
                append(cursor, "( x )");
                for (int i = 0; i <= last + 1; i++) {
                    cursor.take();
                }
            }
        }
    }

    private void append(TokenCursor cursor, String word) {
        if (columns.size() == TOKENS_MAX) {
            throw cursor.overLimit(
                    "a statement is limited to %,d words and symbols outside IN lists".formatted(TOKENS_MAX));
        }
        tokenIndexes.add(cursor.index());
        columns.add(text.length() + 1);
        text.append(word).append(' ');
    }
}
