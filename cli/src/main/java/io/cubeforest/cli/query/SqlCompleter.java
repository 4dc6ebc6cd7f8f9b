package io.cubeforest.cli.query;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.text.Escapes;
import io.cubeforest.sql.SqlQuoting;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jline.reader.Candidate;
import org.jline.reader.Completer;
import org.jline.reader.LineReader;
import org.jline.reader.ParsedLine;

/** Completes keywords and the cube's names, and inside a literal the members of the level that it is compared with. */
final class SqlCompleter implements Completer {
    private static final int MEMBERS_MAX = 200;
    private static final List<String> KEYWORDS = List.of(
            ("SELECT,DISTINCT,FROM,WHERE,GROUP BY,HAVING,ORDER BY,ASC,DESC,NULLS,LIMIT,OFFSET,AND,OR,NOT,IN,BETWEEN,LIKE,"
                            + "IS,NULL,AS,ROLLUP,CUBE,GROUPING SETS,EXPLAIN,ANALYZE,DESCRIBE")
                    .split(",", -1));
    private static final List<String> FUNCTIONS = List.of("count(", "sum(", "avg(", "min(", "max(");
    private static final Pattern COMPARED = Pattern.compile("(?i)([\\p{L}\\p{N}_]++|\"(?:[^\"]++|\"\")++\")\\s*+"
            + "(?:[=<>!]++|(?:NOT\\s++)?(?:BETWEEN|IN\\s*+\\((?:'[^']*+'|[\\s,])*+))\\s*+$");

    private final QueryTarget target;
    private final String table;
    private final List<String> names;

    SqlCompleter(QueryTarget target) {
        this.target = target;
        this.names = firstColumn("DESCRIBE").map(SqlQuoting::name).toList();
        this.table = target.table();
    }

    String table() {
        return table;
    }

    @Override
    public void complete(LineReader reader, ParsedLine line, List<Candidate> candidates) {
        if (line instanceof SqlLine typed) {
            // No space is added, since a bracket or a comma follows as often.
            offers(typed).forEach(text -> candidates.add(new Candidate(text, text, null, null, null, null, false)));
        }
    }

    List<String> offers(SqlLine typed) {
        String word = typed.word();
        Stream<String> all;
        if (word.startsWith("'")) {
            all = members(typed);
        } else if (typed.before().matches("(?is).*\\bFROM\\s+")) {
            all = Stream.of(SqlQuoting.name(table));
        } else {
            all = Stream.of(names, KEYWORDS, FUNCTIONS).flatMap(List::stream);
        }
        String start = word.toLowerCase(Locale.ROOT);
        return all.filter(text -> text.toLowerCase(Locale.ROOT)
                        .replaceFirst(word.startsWith("\"") ? "^" : "^\"", "")
                        .startsWith(start))
                .filter(text -> Escapes.printable(text).equals(text))
                .toList();
    }

    private Stream<String> members(SqlLine typed) {
        Matcher level = COMPARED.matcher(typed.before());
        if (!level.find()) {
            return Stream.of();
        }
        String pattern = typed.word().substring(1).replace("''", "'").replaceAll("[!%_]", "!$0") + "%";
        try {
            return firstColumn("SELECT DISTINCT %1$s FROM %2$s WHERE %1$s LIKE %3$s ESCAPE '!' ORDER BY 1 LIMIT %4$d"
                            .formatted(level.group(1), SqlQuoting.name(table), SqlQuoting.text(pattern), MEMBERS_MAX))
                    .map(SqlQuoting::text);
        } catch (CubeforestException notAText) {
            // Running the statement will say what is wrong.
            return Stream.of();
        }
    }

    private Stream<String> firstColumn(String sql) {
        return target.ask(sql).result().rows().stream().map(row -> String.valueOf(row.get(0)));
    }
}
