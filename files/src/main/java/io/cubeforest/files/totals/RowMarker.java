package io.cubeforest.files.totals;

import io.cubeforest.files.csv.CsvLayout;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * What may set a report's total rows apart from the others: one column's cell is empty, is some text, or starts or
 * ends with some word.
 */
record RowMarker(int column, Kind kind, String text) {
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

    /** Returns the markers that a row has. */
    static List<RowMarker> of(String[] cells) {
        List<RowMarker> markers = new ArrayList<>();
        for (int column = 0; column < cells.length; column++) {
            String cell = cells[column];
            if (cell.isEmpty()) {
                markers.add(new RowMarker(column, Kind.EMPTY, ""));
            } else if (isLabel(cell)) {
                markers.add(new RowMarker(column, Kind.WHOLE, cell));
                if (cell.indexOf(' ') > 0) {
                    markers.add(new RowMarker(column, Kind.START, cell.substring(0, cell.indexOf(' ') + 1)));
                    markers.add(new RowMarker(column, Kind.END, cell.substring(cell.lastIndexOf(' '))));
                } else if (cell.length() > 2 && Character.isIdeographic(cell.charAt(cell.length() - 1))) {
                    markers.add(new RowMarker(column, Kind.END, cell.substring(cell.length() - 2)));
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

    boolean isOn(String[] cells) {
        String cell = column < cells.length ? cells[column] : "";
        return switch (kind) {
            case EMPTY, WHOLE -> cell.equals(text);
            case START -> cell.startsWith(text);
            case END -> cell.endsWith(text);
        };
    }
}
