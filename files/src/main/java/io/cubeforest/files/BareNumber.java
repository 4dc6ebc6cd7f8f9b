package io.cubeforest.files;

import io.cubeforest.files.csv.CellText;
import io.cubeforest.formats.value.DecimalMark;
import io.cubeforest.formats.value.WrittenNumber;
import org.jspecify.annotations.Nullable;

/** Takes the short way to the usual amount, such as -19.99. {@link WrittenNumber} reads these and all the others. */
final class BareNumber {
    private static final int LONG_DIGITS = 18;

    // Of the last cell that was one. The scale is 0 only if it had no decimal mark.
    long unscaled;
    int scale;

    // A cell is asked for as evidence, for totals and for its event.
    private @Nullable CellText lastCell;
    private long lastRow;
    private DecimalMark lastMark = DecimalMark.POINT;
    private boolean lastWasBare;

    /** Tells whether a cell is nothing but digits, perhaps with a minus before them and this mark before the last few. */
    boolean parse(CellText cell, DecimalMark mark) {
        if (cell != lastCell || mark != lastMark) {
            lastCell = cell;
            lastMark = mark;
        } else if (cell.rowNumber() == lastRow) {
            return lastWasBare;
        }
        lastRow = cell.rowNumber();
        lastWasBare = scan(cell, mark.sign());
        return lastWasBare;
    }

    private boolean scan(CellText cell, char mark) {
        byte[] bytes = cell.bytes();
        int start = cell.start();
        int end = start + cell.length();
        if (end - start > LONG_DIGITS || !isDigit(bytes[end - 1])) {
            return false;
        }
        boolean negative = bytes[start] == '-';
        long digits = 0;
        int places = 0;
        for (int at = negative ? start + 1 : start; at < end; at++) {
            if (isDigit(bytes[at])) {
                digits = digits * 10 + (bytes[at] - '0');
            } else if (bytes[at] == mark && places == 0) {
                places = end - 1 - at;
            } else {
                return false;
            }
        }
        unscaled = negative ? -digits : digits;
        scale = places;
        return true;
    }

    private static boolean isDigit(byte c) {
        return c >= '0' && c <= '9';
    }
}
