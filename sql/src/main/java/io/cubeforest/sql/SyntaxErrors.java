package io.cubeforest.sql;

import static java.util.Map.entry;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the best words for a statement that could not be read. It decides nothing: the statement is refused anyway. */
public final class SyntaxErrors {
    public static final String JOINS = "joins are not supported; a cube is one flat table with all of its levels";

    private static final int LOOK_BACK = 4;
    private static final int SHOWN_CHARS_MAX = 40;
    private static final Map<String, String> REASONS = Stream.of(
                    entry("JOIN", JOINS),
                    entry(
                            "UNION INTERSECT EXCEPT MINUS",
                            "%s is not supported; send each SELECT on its own, or use GROUPING SETS"),
                    entry("OVER WINDOW QUALIFY", "window functions (%s) are not supported"),
                    entry("FILTER", "FILTER is not supported; put the condition in WHERE, or group by its level"),
                    entry("WITH", "WITH is not supported; for subtotals write GROUP BY ROLLUP (a, b)"),
                    entry("TOP FETCH ROWS", "%s is not supported; write LIMIT n OFFSET m"),
                    entry("ILIKE RLIKE REGEXP SIMILAR GLOB", "%s is not supported; LIKE is, and it matches case"),
                    entry(
                            "TIMESTAMP INTERVAL EXTRACT",
                            "%s is not supported; use the time levels, as in day >= DATE '2024-03-01'"),
                    entry("COLLATE", "COLLATE is not supported; text is ordered by code point"),
                    entry("TABLESAMPLE SAMPLE", "%s is not supported; answers are always exact"),
                    entry(
                            "INSERT UPDATE DELETE MERGE CREATE ALTER DROP TRUNCATE INTO",
                            "%s is not supported; events come in through ingest or load"),
                    entry(
                            "CASE CAST EXISTS FOR PIVOT UNPIVOT LATERAL ON ALL SYMMETRIC || :: % ^ & | ~ [",
                            "%s is not supported"))
            .flatMap(group -> Stream.of(group.getKey().split(" ", -1))
                    .map(word -> entry(word, group.getValue().replace("%s", word))))
            .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, Map.Entry::getValue));

    private SyntaxErrors() {}

    /** Names a feature that we lack if one stands at or after the cursor, and otherwise reports a syntax error. */
    static SqlException explain(TokenCursor cursor, List<Token> tokens) {
        for (int i = Math.max(0, cursor.index() - LOOK_BACK); i < tokens.size(); i++) {
            String reason = reason(tokens, i);
            if (reason != null) {
                return cursor.unsupported(tokens.get(i), reason);
            }
        }
        Token token = cursor.peek();
        Token last = tokens.get(Math.max(0, tokens.size() - 2));
        boolean dangles = last.kind() == Token.Kind.SYNTAX && !last.is(")") && cursor.index() >= tokens.size() - 2;
        if (token.kind() == Token.Kind.END || dangles) {
            return cursor.invalid(last, "the statement cannot end with " + shown(last));
        }
        boolean nearKeyword = isReserved(token) || isReserved(cursor.peek(1));
        return cursor.invalid(
                token,
                "syntax error at " + shown(token)
                        + (nearKeyword ? "; if a keyword here is meant as a name, put it in double quotes" : ""));
    }

    private static @Nullable String reason(List<Token> tokens, int index) {
        Token token = tokens.get(index);
        if (index > 0 && token.is("SELECT") && tokens.get(index - 1).is("(")) {
            return "subqueries are not supported";
        }
        if (token.is("IS")
                && !tokens.get(index + (tokens.get(index + 1).is("NOT") ? 2 : 1))
                        .is("NULL")) {
            return "only IS NULL and IS NOT NULL are supported";
        }
        boolean bare = token.kind() == Token.Kind.WORD || token.kind() == Token.Kind.SYNTAX;
        return bare ? REASONS.get(token.text().toUpperCase(Locale.ROOT)) : null;
    }

    private static boolean isReserved(Token token) {
        return token.kind() == Token.Kind.SYNTAX && Tokenizer.RESERVED.contains(token.text());
    }

    private static String shown(Token token) {
        String text = token.text();
        String brief = text.length() > SHOWN_CHARS_MAX ? text.substring(0, SHOWN_CHARS_MAX) + "..." : text;
        return token.value() instanceof String && token.isValue() ? brief : "'" + brief + "'";
    }
}
