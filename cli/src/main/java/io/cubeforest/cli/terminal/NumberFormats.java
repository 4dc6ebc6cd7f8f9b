package io.cubeforest.cli.terminal;

import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;

/** Spells numbers and lines them up. */
public final class NumberFormats {
    private static final List<String> UNITS = List.of("B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB");

    private NumberFormats() {}

    public static String count(OptionalLong count) {
        return count.isPresent() ? Wording.count(count.getAsLong()) : "";
    }

    public static String cost(double cost) {
        return String.format(Locale.ROOT, cost < 0.1 ? "%.4f" : "%.2f", cost);
    }

    public static String bytes(OptionalLong bytes) {
        if (bytes.isEmpty()) {
            return "";
        }
        int unit = Math.max(0, Long.SIZE - 1 - Long.numberOfLeadingZeros(bytes.getAsLong())) / 10;
        return String.format(
                Locale.ROOT,
                unit == 0 ? "%.0f %s" : "%.1f %s",
                Math.scalb((double) bytes.getAsLong(), -10 * unit),
                UNITS.get(unit));
    }

    /** Aligns column {@code textColumn} left and the others right, and leaves out those with only a heading. */
    public static List<String> table(List<List<String>> rows, int textColumn) {
        StringBuilder format = new StringBuilder();
        for (int column = 0; column < rows.get(0).size(); column++) {
            int index = column;
            List<String> cells = rows.stream().map(row -> row.get(index)).toList();
            if (cells.stream().skip(1).allMatch(String::isEmpty)) {
                continue;
            }
            int width = cells.stream().mapToInt(String::length).max().orElse(0);
            format.append("%" + (column + 1) + (column == textColumn ? "$-" : "$") + width + "s   ");
        }
        return rows.stream()
                .map(row -> format.toString().formatted(row.toArray()).stripTrailing())
                .toList();
    }
}
