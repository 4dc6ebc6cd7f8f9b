package io.cubeforest.cli.terminal;

import io.cubeforest.internal.text.Escapes;
import io.cubeforest.query.Column;
import io.cubeforest.query.Result;
import io.cubeforest.service.engine.AbstractAnswer;
import java.io.PrintWriter;
import java.lang.Character.UnicodeScript;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Writes an answer as a table for a terminal. The first rows settle the widths, and the rest stream. */
public final class TableAnswer extends AbstractAnswer {
    private static final int MEASURED_ROWS_MAX = 10_000;
    private static final int PADDED_WIDTH_MAX = 120;
    private static final String GAP = "  ";

    private final PrintWriter out;
    private final List<List<String>> buffered = new ArrayList<>();
    private int[] widths = new int[0];

    private long rows;

    public TableAnswer(PrintWriter out) {
        this.out = out;
    }

    /** Writes just the table. */
    public static void print(Result result, PrintWriter out) {
        TableAnswer table = new TableAnswer(out);
        result.writeTo(table);
        table.flush();
    }

    @Override
    public void columns(List<Column> all) {
        super.columns(all);
        widths = new int[all.size()];
        buffer(all.stream().map(column -> cell(column.name())).toList());
    }

    @Override
    public void row(List<@Nullable Object> values) {
        List<String> cells = new ArrayList<>();
        values.forEach(value -> cells.add(cell(value)));
        if (++rows <= MEASURED_ROWS_MAX) {
            buffer(cells);
        } else {
            flush();
            print(cells);
        }
    }

    @Override
    public void end() {
        flush();
        out.printf(
                Locale.ROOT,
                "(%s, snapshot %d)%n",
                Wording.counted(rows, "row"),
                answeredFrom().snapshot());
    }

    private void buffer(List<String> cells) {
        buffered.add(cells);
        Arrays.setAll(widths, i -> Math.max(widths[i], Math.min(PADDED_WIDTH_MAX, width(cells.get(i)))));
    }

    private void flush() {
        if (!buffered.isEmpty()) {
            buffered.add(1, Arrays.stream(widths).mapToObj("-"::repeat).toList());
            buffered.forEach(this::print);
            buffered.clear();
        }
    }

    private void print(List<String> cells) {
        StringJoiner line = new StringJoiner(GAP, "", System.lineSeparator());
        for (int i = 0; i < cells.size(); i++) {
            String cell = cells.get(i);
            String padding = " ".repeat(Math.max(0, widths[i] - width(cell)));
            boolean text = columns.get(i).type() == Column.Type.TEXT;
            line.add(!text ? padding + cell : i == cells.size() - 1 ? cell : cell + padding);
        }
        out.print(line);
    }

    private static String cell(@Nullable Object value) {
        if (value instanceof BigDecimal decimal) {
            return decimal.toPlainString();
        }
        return value == null ? "NULL" : Escapes.printable(value.toString());
    }

    /** Estimates the cells that a terminal gives to text: none for a combining mark, two for East Asian and emoji. */
    private static int width(String text) {
        return text.codePoints().map(TableAnswer::codePointWidth).sum();
    }

    private static int codePointWidth(int c) {
        if (c < 0x300) {
            return 1;
        }
        int type = Character.getType(c);
        if (type == Character.NON_SPACING_MARK || type == Character.ENCLOSING_MARK || type == Character.FORMAT) {
            return 0;
        }
        boolean wide = (c >= 0x2e80 && c <= 0xa4cf)
                || (c >= 0xac00 && c <= 0xd7a3)
                || (c >= 0xff01 && c <= 0xff60)
                || (c >= 0x1f300 && c <= 0x1faff)
                || UnicodeScript.of(c) == UnicodeScript.HAN;
        return wide ? 2 : 1;
    }
}
