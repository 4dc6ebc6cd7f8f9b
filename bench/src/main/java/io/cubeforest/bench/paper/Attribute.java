package io.cubeforest.bench.paper;

import io.cubeforest.bench.workload.Sale;
import io.cubeforest.cube.Level;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.Locale;

/** The attributes of the paper's two tables. Each is a level of the same name. */
enum Attribute {
    YEAR,
    MONTH,
    DAY,
    TYPE,
    SIZE,
    PART,
    SUPPLIER,
    NATION,
    CUSTOMER;

    static Attribute of(Level level) {
        return valueOf(level.name().toUpperCase(Locale.ROOT));
    }

    /** Returns a sale's value as the paper writes it, where September is 9. */
    int number(Sale sale) {
        return switch (this) {
            case YEAR -> date(sale).getYear();
            case MONTH -> date(sale).getMonthValue();
            case DAY -> date(sale).getDayOfMonth();
            case TYPE -> sale.part().type();
            case SIZE -> sale.part().size();
            case PART -> sale.part().key();
            case SUPPLIER -> sale.supplier().key();
            case NATION -> sale.nation().key();
            case CUSTOMER -> sale.customer().key();
        };
    }

    /** Returns a sale's value as a store takes it in a filter. */
    Object literal(Sale sale) {
        return switch (this) {
            case MONTH -> YearMonth.from(date(sale)).toString();
            case DAY -> date(sale).toString();
            default -> number(sale);
        };
    }

    static LocalDate date(Sale sale) {
        return LocalDate.ofEpochDay(sale.shipDay());
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
