package io.cubeforest.cli;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Runs the short commands on a few rows, so that the launcher can have Java archive the classes that they load. */
final class TrainingRun {
    private static final String ROWS = """
            sold_at,country,city,quantity,amount
            2024-03-01,France,Lyon,1,12.50
            2024-03-02,France,Paris,2,3.25
            2024-04-05,Spain,Madrid,1,7.00
            2024-04-05,France,Lyon,3,12.50
            """;
    private static final String STATEMENTS = """
            SELECT count(*), sum(amount) FROM sales WHERE city = 'Lyon' AND year = 2024;
            SELECT month, min(amount), avg(amount) FROM sales WHERE day BETWEEN '2024-01-01' AND '2024-12-31' GROUP BY 1;
            SELECT city, sum(amount) AS total FROM sales WHERE country IN ('France') GROUP BY city ORDER BY 2 DESC LIMIT 2;
            SELECT count(*) FROM sales WHERE amount > 5;
            SELECT upper(city), rank() OVER (ORDER BY sum(amount)) FROM sales GROUP BY city
            """;

    private TrainingRun() {}

    public static void main(String[] args) throws IOException {
        Path directory = Files.createTempDirectory("cubeforest");
        try {
            train(directory);
        } finally {
            MoreFiles.deleteRecursively(directory, RecursiveDeleteOption.ALLOW_INSECURE);
        }
    }

    static void train(Path directory) throws IOException {
        String csv = Files.writeString(directory.resolve("sales.csv"), ROWS).toString();
        String cube = directory.resolve("cube.yaml").toString();
        String store = directory.resolve("store").toString();
        run("init", "--output", cube, csv);
        run("load", "--cube", cube, "--store", store, csv);
        run("status", "--store", store);
        run("query", "--store", store, STATEMENTS);
        for (String format : List.of("csv", "json")) {
            run("query", "--store", store, "--format", format, "SELECT city, sum(amount) FROM sales GROUP BY city");
        }
        run("--help");
    }

    private static void run(String... args) {
        StringWriter err = new StringWriter();
        if (Main.run(new PrintWriter(Writer.nullWriter()), new PrintWriter(err), args) != 0) {
            throw new IllegalStateException(args[0] + " failed: " + err);
        }
    }
}
