package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class QueryIT {
    private static final String SQL = "SELECT count(*) AS n FROM sales WHERE city = 'Lyon'";

    @TempDir
    Path store;

    @Test
    void readsItsStatementsFromAPipe() throws Exception {
        CitySales.store(store, "Bonn", "Lyon");
        try (CubeforestProcess query = CubeforestProcess.builder()
                .through("sh", "-c", "echo 'SELECT count(*) AS n FROM sales' | \"$@\"", "sh")
                .start("query", "--store", store, "--format", "csv")) {
            assertThat(query.awaitExit()).as(query.err()).isZero();
            assertThat(query.out()).isEqualTo("n\n2\n");
        }
    }

    @Test
    void aWatchPrintsAnAnswerOnlyWhenItChanges() throws Exception {
        CitySales.store(store, "Lyon");
        try (CubeforestProcess watch = CubeforestProcess.start(
                "query", "--store", store, "--watch", "--interval", "1ms", "--format", "csv", SQL)) {
            watch.awaitOutput("n\n1\n");
            CitySales.store(store, "Köln");
            CitySales.store(store, "Lyon", "Lyon");
            watch.awaitOutput("n\n3\n");

            assertThat(watch.terminate()).isZero();
            assertThat(watch.out()).isEqualToNormalizingNewlines("n\n1\n\nn\n3\n\n");
        }
    }

    @Test
    void refusesWhatItCannotWatch() {
        CitySales.store(store, "Lyon");

        assertMistake("one statement", "--watch", SQL + ";" + SQL);
        assertMistake("did you mean 'city'", "--watch", "SELECT DISTINCT ctiy FROM sales");
        assertMistake("needs --watch", "--interval", "1s", SQL);
    }

    private void assertMistake(String message, Object... arguments) {
        CommandResult result = CommandResult.run("query", "--store", store, arguments);
        assertThat(result.err()).contains(message);
        assertThat(result.exit()).isEqualTo(2);
    }
}
