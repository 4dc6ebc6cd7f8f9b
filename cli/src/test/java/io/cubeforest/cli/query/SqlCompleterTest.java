package io.cubeforest.cli.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.cli.CitySales;
import java.nio.file.Path;
import java.util.List;
import org.jline.reader.EOFError;
import org.jline.reader.Parser.ParseContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqlCompleterTest {
    @Test
    void offersWhatFitsAtTheCursor(@TempDir Path directory) {
        CitySales.store(directory, "L'Aquila", "Lyon", "L\033[2J", "Köln", "100%", "1000");
        try (QueryTarget target = new StoreTarget(directory, List.of(), null)) {
            SqlCompleter completer = new SqlCompleter(target);

            assertThat(offers(completer, "sel")).containsExactly("SELECT");
            assertThat(offers(completer, "SELECT sum(am")).containsExactly("amount");
            assertThat(offers(completer, "SELECT count(*) from ")).containsExactly("sales");
            assertThat(offers(completer, "WHERE city = 'L")).containsExactly("'L''Aquila'", "'Lyon'");
            assertThat(offers(completer, "WHERE city NOT IN ('Köln', 'L''")).containsExactly("'L''Aquila'");
            assertThat(offers(completer, "WHERE \"city\"='100%")).containsExactly("'100%'");
            assertThat(offers(completer, "WHERE town = 'L")).isEmpty();
        }
    }

    @Test
    void enterRunsOnlyWholeStatements() {
        for (String whole : List.of("", "DESCRIBE;", "DESCRIBE; -- it's done", "exit", "\\q")) {
            assertThat(SqlLine.parse(whole, 0, ParseContext.ACCEPT_LINE).line()).isEqualTo(whole);
        }
        for (String open : List.of("SELECT", "SELECT ';", "SELECT -- ;", "DESCRIBE; SELECT", "/* ;")) {
            assertThatThrownBy(() -> SqlLine.parse(open, 0, ParseContext.ACCEPT_LINE), open)
                    .isInstanceOf(EOFError.class);
        }
    }

    private static List<String> offers(SqlCompleter completer, String typed) {
        return completer.offers(SqlLine.parse(typed + " LIMIT 1", typed.length(), ParseContext.COMPLETE));
    }
}
