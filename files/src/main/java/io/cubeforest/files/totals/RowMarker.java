package io.cubeforest.files.totals;

import io.cubeforest.files.csv.CsvLayout;
import io.cubeforest.files.csv.TextRow;
import io.cubeforest.files.input.Utf8Text;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * What may set a report's total rows apart from the others: one column's cell is empty, is some text, or starts or
 * ends with some word.
 */
@SuppressWarnings("ArrayRecordComponent")
record RowMarker(int column, Kind kind, String text, byte[] utf8) {
    enum Kind {
        EMPTY,
        WHOLE,
        START,
        END
    }

    /** These only make a marker likelier. A total in any other language is found by the sums alone. */
    private static final Pattern TOTAL_WORD = Pattern.compile(
            "(?iu)\\W*(?:(?:grand|sub|sous|sotto)[- ]?)?(?:total(?:s|e|t|es|aux)?(?: g[eé]n[eé]rale?| geral)?|sum|summa|suma"
                    + "|(?:zwischen|gesamt|end)?summe|gesamt(?:ergebnis)?|(?:eind)?totaal|razem|celkem|yhteensä"
                    + "|(?:ara |genel )?toplam|итого|всего|(?:合|小|総|总|總)(?:計|计)|합계|소계)\\W*");

    RowMarker(int column, Kind kind, String text) {
        this(column, kind, text, Utf8Text.encode(text));
    }

    /** Returns the markers that a row has. */
    static List<RowMarker> of(TextRow cells) {
        List<RowMarker> markers = new ArrayList<>();
        for (int column = 0; column < cells.size(); column++) {
            String cell = cells.text(column);
            if (cell.isEmpty()) {
                markers.add(new RowMarker(column, Kind.EMPTY, ""));
            } else if (isLabel(cell)) {
                markers.add(new RowMarker(column, Kind.WHOLE, cell));
                if (cell.indexOf(' ') > 0) {
                    markers.add(new RowMarker(column, Kind.START, cell.substring(0, cell.indexOf(' ') + 1)));
                    markers.add(new RowMarker(column, Kind.END, cell.substring(cell.lastIndexOf(' '))));
                } else if (cell.length() > 2 && Character.isIdeographic(cell.charAt(cell.length() - 1))) {
                    markers.add(new RowMarker(
                            column, Kind.END, cell.substring(cell.offsetByCodePoints(cell.length(), -2))));
                }
            }
        }
        return markers;
    }

    static boolean isLabel(String cell) {
        return cell.chars().anyMatch(Character::isLetter) && !CsvLayout.isValue(cell);
    }

    static boolean isTotalWord(String text) {
        return TOTAL_WORD.matcher(text).matches();
    }

    boolean isSame(RowMarker other) {
        return column == other.column && kind == other.kind && text.equals(other.text);
    }

    boolean isOn(TextRow cells) {
        int spare = cells.length(column) - utf8.length;
        return (spare == 0 || kind == Kind.START || kind == Kind.END)
                && cells.has(column, kind == Kind.END ? spare : 0, utf8);
    }
}
