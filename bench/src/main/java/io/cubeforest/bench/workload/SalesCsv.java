package io.cubeforest.bench.workload;

import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;

/** Sales as an export would have them, in the columns that {@link Tpch#CUBE} reads. */
public final class SalesCsv {
    private SalesCsv() {}

    public static void write(List<Sale> sales, Path file) throws IOException {
        try (Writer out = Files.newBufferedWriter(file)) {
            out.write("ship_date,supplier,nation,customer,price\n");
            for (Sale sale : sales) {
                out.write(String.join(
                        ",",
                        LocalDate.ofEpochDay(sale.shipDay()).toString(),
                        sale.supplier().name(),
                        sale.nation().name(),
                        sale.customer().name(),
                        BigDecimal.valueOf(sale.priceCents(), 2).toPlainString()));
                out.write('\n');
            }
        }
    }
}
