package io.cubeforest.bench.peers;

import io.cubeforest.bench.workload.Sale;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Sales as suits a column store best: the year, the month and the day are ready numbers, and the price is in cents. The
 * columns are {@code yr}, {@code mon}, {@code dy}, {@code supplier}, {@code nation}, {@code customer} and {@code price}.
 */
public final class FlatSales {
    private FlatSales() {}

    /** Writes a CSV file with no header. */
    public static void write(List<Sale> sales, Path file) throws IOException {
        try (Writer out = Files.newBufferedWriter(file)) {
            for (Sale sale : sales) {
                LocalDate day = LocalDate.ofEpochDay(sale.shipDay());
                out.write(day.getYear() + "," + month(day) + "," + sale.shipDay() + ","
                        + sale.supplier().name() + "," + sale.nation().name() + ","
                        + sale.customer().name() + "," + sale.priceCents() + "\n");
            }
        }
    }

    /** Returns 199203 for March 1992. */
    static int month(LocalDate day) {
        return day.getYear() * 100 + day.getMonthValue();
    }

    /** Returns one of our rows as a peer spells it. */
    static String spell(List<Object> row) {
        return row.stream()
                .map(value -> value instanceof BigDecimal sum
                        ? sum.unscaledValue().toString()
                        : value.toString().replaceFirst("^(\\d{4})-(\\d\\d)$", "$1$2"))
                .collect(Collectors.joining("\t"));
    }
}
