package io.cubeforest.service.relational;

import java.util.List;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Puts parts of some statements in the place of parts of others, so that most still parse. */
final class Mangler {
    /** A call with up to two levels of parentheses, a name, a string, a number or an operator. */
    private static final Pattern PART = Pattern.compile(
            "\\w*\\((?:[^()]|\\([^()]*+\\))*+\\)|(?:\"[^\"]*\"\\.?)+|'[^']*'|\\b[a-z_.]+\\b|\\bNULL\\b|[\\d.]+|[<>=]+|[-+*/]");

    private final List<String> statements;
    private final Random random;

    Mangler(List<String> statements, long seed) {
        this.statements =
                statements.stream().map(sql -> sql.replaceFirst("--.*\\R", "")).toList();
        this.random = new Random(seed);
    }

    String next() {
        String sql = anyStatement();
        for (int edits = 1 + random.nextInt(2); edits > 0; edits--) {
            MatchResult place = anyPart(sql);
            String part = anyPart(random.nextBoolean() ? sql : anyStatement()).group();
            sql = sql.substring(0, place.start()) + " " + part + " " + sql.substring(place.end());
        }
        return sql;
    }

    private String anyStatement() {
        return statements.get(random.nextInt(statements.size()));
    }

    /** A search starts after any space or parenthesis, so that parts inside calls are found too. */
    private MatchResult anyPart(String sql) {
        Matcher matcher = PART.matcher(sql);
        int from;
        do {
            from = random.nextInt(sql.length());
        } while (" (".indexOf(sql.charAt(from)) < 0 || !matcher.find(from + 1));
        return matcher.toMatchResult();
    }
}
