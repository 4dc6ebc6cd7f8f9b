package io.cubeforest.client.example;

import io.cubeforest.client.Answer;
import io.cubeforest.client.Answers;
import io.cubeforest.client.CubeforestClient;
import java.io.PrintStream;
import java.time.Duration;
import java.time.LocalDate;
import java.util.List;

/** Shows the Java client: a query with a parameter, and a watch. */
public final class TopProducts {
    private TopProducts() {}

    public static void report(String address, PrintStream out) {
        try (CubeforestClient client = CubeforestClient.connect(address)) {
            Answer top = client.withTimeout(Duration.ofMinutes(1))
                    .query(
                            "SELECT product, sum(amount) FROM sales WHERE day >= ? GROUP BY 1 ORDER BY 2 DESC LIMIT 10",
                            LocalDate.of(2024, 1, 1));
            for (List<Object> row : top.rows()) {
                out.println(row.get(0) + ": " + row.get(1));
            }

            try (Answers counts = client.watch(CubeforestClient.sql("SELECT count(*) FROM sales"))) {
                // The first answer comes at once, and each later call of next() waits for a change.
                out.println(counts.next().rows().get(0).get(0) + " sales so far");
            }
        }
    }
}
