package io.cubeforest.service.http;

import io.cubeforest.query.Column;
import io.cubeforest.service.engine.AbstractAnswer;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes an answer as CSV with a header. Null is an empty cell and the empty string is {@code ""}. */
public final class CsvAnswer extends AbstractAnswer {
    private static final Pattern FORMULA = Pattern.compile("^(?:[\\t\\r\\n]|\\s*[=+\\-@])");
    private static final Pattern NEGATIVE_NUMBER = Pattern.compile("-\\d+(?:\\.\\d+)?");
    private static final Pattern NEEDS_QUOTES = Pattern.compile("^$|^ | $|[\",;\\t\\r\\n]");

    private final PrintWriter out;
    private final UnaryOperator<String> textFilter;
    private boolean hasHeader;

    /** Writes each text as {@code textFilter} has it. */
    public CsvAnswer(PrintWriter out, UnaryOperator<String> textFilter) {
        this.out = out;
        this.textFilter = textFilter;
    }

    @Override
    public void row(List<@Nullable Object> values) {
        writeHeader();
        writeLine(values);
    }

    @Override
    public void end() {
        writeHeader();
        out.flush();
    }

    /** Waits for a row or the end, so that a refused statement prints nothing. */
    private void writeHeader() {
        if (!hasHeader) {
            writeLine(columns.stream().map(Column::name).toList());
            hasHeader = true;
        }
    }

    private void writeLine(List<? extends @Nullable Object> values) {
        StringJoiner line = new StringJoiner(",", "", "\n");
        values.forEach(value -> line.add(cell(value instanceof String text ? textFilter.apply(text) : value)));
        out.print(line);
    }

    private static String cell(@Nullable Object value) {
        if (value instanceof String text) {
            // A spreadsheet runs a cell that looks like a formula, unless an apostrophe marks it as text.
            boolean formula = FORMULA.matcher(text).find()
                    && !NEGATIVE_NUMBER.matcher(text).matches();
            String safe = formula ? "'" + text : text;
            return NEEDS_QUOTES.matcher(safe).find() ? '"' + safe.replace("\"", "\"\"") + '"' : safe;
        }
        return value instanceof BigDecimal decimal ? decimal.toPlainString() : value == null ? "" : value.toString();
    }
}
