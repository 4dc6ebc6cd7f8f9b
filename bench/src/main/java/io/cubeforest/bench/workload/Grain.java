package io.cubeforest.bench.workload;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One of the 24 roll-ups of {@link Tpch#CUBE}.
 *
 * @param time how many of year, month and day it has
 * @param buyer how many of nation and customer it has
 */
public record Grain(int time, boolean supplier, int buyer) {
    /** All of them, each at its {@link #index}. */
    public static final List<Grain> ALL = IntStream.range(0, 24)
            .mapToObj(i -> new Grain(i / 6, i / 3 % 2 == 1, i % 3))
            .toList();

    private static final int[] MONTHS = IntStream.range(0, 1 << 14)
            .mapToObj(LocalDate::ofEpochDay)
            .mapToInt(day -> day.getYear() * 12 + day.getMonthValue() - 1)
            .toArray();

    public int index() {
        return time * 6 + (supplier ? 3 : 0) + buyer;
    }

    /** Returns the names of its levels, in the cube's order. */
    public List<String> levels() {
        List<String> levels = new ArrayList<>(List.of("year", "month", "day").subList(0, time));
        if (supplier) {
            levels.add("supplier");
        }
        levels.addAll(List.of("nation", "customer").subList(0, buyer));
        return levels;
    }

    /** Numbers the year, month or day that a day belongs to, in 15 bits. */
    public int period(int day) {
        return switch (time) {
            case 0 -> 0;
            case 1 -> MONTHS[day] / 12;
            case 2 -> MONTHS[day];
            default -> day;
        };
    }

    /** Numbers the group that a sale belongs to. The number is positive, and no other roll-up has it. */
    public long key(Sale sale) {
        return key(
                sale.shipDay(),
                sale.supplier().key(),
                sale.nation().key(),
                sale.customer().key());
    }

    long key(int day, int supplierKey, int nationKey, int customerKey) {
        long buyerKey = buyer == 0 ? 0 : buyer == 1 ? nationKey : customerKey;
        return (index() + 1L) << 58 | (long) period(day) << 43 | (supplier ? (long) supplierKey << 24 : 0) | buyerKey;
    }
}
