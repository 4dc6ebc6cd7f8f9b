package io.cubeforest.bench.harness;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** Results as a Markdown table that also lines up in a terminal. The first column is text, and the rest figures. */
public final class Table {
    private final String title;
    private final List<List<String>> rows = new ArrayList<>();

    public Table(String title, String... headings) {
        this.title = title;
        rows.add(List.of(headings));
    }

    public void add(Object... cells) {
        rows.add(Arrays.stream(cells).map(Table::spell).toList());
    }

    private static String spell(Object cell) {
        if (cell instanceof Double fraction) {
            return String.format(Locale.ROOT, "%,.2f", fraction);
        }
        return cell instanceof Number whole ? String.format(Locale.ROOT, "%,d", whole.longValue()) : cell.toString();
    }

    public void print(PrintWriter out) {
        int[] widths = new int[rows.get(0).size()];
        rows.forEach(row ->
                Arrays.setAll(widths, i -> Math.max(widths[i], row.get(i).length())));
        List<String> rule = new ArrayList<>(Collections.nCopies(widths.length, "--:"));
        rule.set(0, "---");
        List<List<String>> lines = new ArrayList<>(rows);
        lines.add(1, rule);
        out.println(title + "\n");
        for (List<String> line : lines) {
            for (int i = 0; i < widths.length; i++) {
                out.print(("| %" + (i == 0 ? "-" : "") + Math.max(3, widths[i]) + "s ").formatted(line.get(i)));
            }
            out.println("|");
        }
        out.println();
        out.flush();
    }
}
