package io.cubeforest.files.excel;

import io.cubeforest.error.BadEventException;
import io.cubeforest.files.csv.CsvLayout;
import io.cubeforest.files.csv.GridRows;
import io.cubeforest.files.csv.TextRow;
import io.cubeforest.formats.value.Numbers;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.Row;
import org.jspecify.annotations.Nullable;

/** One pass over a sheet. A formula has the value that was saved with it. */
final class SheetRows implements GridRows {
    private static final int ROWS_SEARCHED_FOR_RESULTS = 1000;
    private static final double LAST_SERIAL_DATE = 2_957_000;

    /** A spreadsheet keeps 15 digits. */
    private static final BigDecimal IMPRECISE = new BigDecimal("1e15");

    private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");
    private static final DateTimeFormatter CLOCK = DateTimeFormatter.ISO_LOCAL_TIME;

    /** A formula that was saved without its result. */
    private record Uncalculated(String address, String formula) {}

    private final ReadableWorkbook workbook;
    private final Iterator<Row> rows;
    private final String place;
    private final int width;
    private final boolean zeroIsUncalculated;
    private final Runnable atEnd;
    private final Map<Integer, CellFormat> formats = new HashMap<>();
    private @Nullable Object[] values = {};
    private @Nullable Row row;
    private long line;

    /** Takes over the workbook, and closes it. */
    SheetRows(
            ReadableWorkbook workbook,
            String sheet,
            String place,
            int width,
            boolean zeroIsUncalculated,
            Runnable atEnd)
            throws IOException {
        this.workbook = workbook;
        this.place = place;
        this.width = width;
        this.zeroIsUncalculated = zeroIsUncalculated;
        this.atEnd = atEnd;
        try {
            this.rows = workbook.findSheet(sheet).orElseThrow().openStream().iterator();
        } catch (IOException | RuntimeException e) {
            workbook.close();
            throw Workbook.unreadable(place, e);
        }
    }

    /** Reads on to tell whether formulas have only the 0 that some libraries save in place of a result. */
    boolean formulasAreAllZero() {
        for (int i = 0; i < ROWS_SEARCHED_FOR_RESULTS && next() != null; i++) {
            for (Cell cell : Objects.requireNonNull(row)) {
                if (cell != null
                        && cell.getFormula() != null
                        && cell.getValue() != null
                        && !"0".equals(cell.getRawValue())) {
                    return false;
                }
            }
        }
        return true;
    }

    @Override
    public @Nullable TextRow next() {
        try {
            while (rows.hasNext()) {
                row = rows.next();
                line = Math.max(line + 1, row.getRowNum());
                String[] cells = read(row);
                if (cells.length > 0) {
                    return TextRow.of(cells);
                }
            }
        } catch (RuntimeException e) {
            throw Workbook.unreadable(place + ", after row " + line + ",", e);
        }
        atEnd.run();
        return null;
    }

    /** Returns no cells if the row is blank. */
    private String[] read(Row from) {
        values = new Object[from.getCellCount()];
        int filled = 0;
        for (int column = 0; column < values.length; column++) {
            Cell cell = from.getCell(column);
            values[column] = cell == null ? null : value(cell);
            filled = values[column] == null ? filled : column + 1;
        }
        String[] cells = new String[filled == 0 ? 0 : Math.max(filled, width)];
        Arrays.setAll(cells, column -> column < values.length ? text(values[column]) : "");
        return cells;
    }

    private @Nullable Object value(Cell cell) {
        Object value = cell.getValue();
        if (cell.getType() == CellType.FORMULA
                && cell.getFormula() != null
                && (zeroIsUncalculated
                        ? value == null || "0".equals(cell.getRawValue())
                        : cell.getRawValue() == null)) {
            return new Uncalculated(cell.getAddress().toString(), cell.getFormula());
        }
        if (value instanceof BigDecimal number) {
            return number(cell, number);
        }
        String text = value == null ? "" : unescaped(value.toString()).strip();
        return text.isEmpty() ? null : text;
    }

    private Object number(Cell cell, BigDecimal written) {
        CellFormat format = format(cell);
        double serial = written.doubleValue();
        if ((format.hasDay() || format.hasClock()) && serial >= 0 && serial < LAST_SERIAL_DATE) {
            LocalDateTime time = cell.asDate();
            if (serial < 1) {
                return CLOCK.format(time);
            }
            return !format.hasClock() && time.toLocalTime().equals(LocalTime.MIDNIGHT) ? time.toLocalDate() : time;
        }
        // The file has a double, which may be spelled with more digits than tell it from its neighbours.
        BigDecimal number =
                written.precision() <= 15 && Math.abs(written.scale()) <= 15 ? written : Numbers.shortest(serial);
        return format.digitsMin() > number.precision() && number.scale() == 0 && number.signum() >= 0
                ? StringUtils.leftPad(number.toPlainString(), format.digitsMin(), '0')
                : number;
    }

    private CellFormat format(Cell cell) {
        Integer id = cell.getDataFormatId();
        return id == null
                ? CellFormat.GENERAL
                : formats.computeIfAbsent(id, known -> CellFormat.of(id, cell.getDataFormatString()));
    }

    private static String unescaped(String text) {
        return text.contains("_x")
                ? ESCAPE.matcher(text)
                        .replaceAll(code ->
                                Matcher.quoteReplacement(Character.toString(Integer.parseInt(code.group(1), 16))))
                : text;
    }

    private static String text(@Nullable Object value) {
        if (value instanceof BigDecimal number) {
            return number.toPlainString();
        }
        return value instanceof Uncalculated cell ? "=" + cell.formula() : Objects.toString(value, "");
    }

    @Override
    public long line() {
        return line;
    }

    @Override
    public boolean fits(CsvLayout layout) {
        return true;
    }

    @Override
    public Object value(int column) {
        if (values[column] instanceof Uncalculated cell) {
            throw new BadEventException(
                    "the formula in %s was saved without its result; open the workbook in a spreadsheet program, recalculate it and save it"
                            .formatted(cell.address()));
        }
        return Objects.requireNonNull(values[column]);
    }

    @Override
    public boolean isImprecise(int column) {
        return number(column) != null
                && Objects.requireNonNull(number(column)).abs().compareTo(IMPRECISE) >= 0;
    }

    @Override
    public String currency(int column) {
        return number(column) == null
                ? ""
                : format(Objects.requireNonNull(row).getCell(column)).currency();
    }

    private @Nullable BigDecimal number(int column) {
        return column >= 0 && column < values.length && values[column] instanceof BigDecimal number ? number : null;
    }

    @Override
    public void close() throws IOException {
        workbook.close();
    }
}
