package io.cubeforest.files.csv;

import io.cubeforest.cube.Field;
import io.cubeforest.files.input.RowBoundaryException;
import io.cubeforest.files.input.Utf8Text;
import io.cubeforest.formats.value.WrittenDate;
import io.cubeforest.formats.value.WrittenNumber;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Where the table is in delimited text.
 *
 * @param headerLine counted from 1; what stands above it is a title
 * @param usualWidth the cells in most rows, which differs from the header's when only one of them ends in a delimiter
 */
public record CsvLayout(CsvDialect dialect, long headerLine, List<String> header, int usualWidth) {
    /** In order of preference: the rarer a character is in text, the more it means when it divides rows evenly. */
    private static final String DELIMITERS = "\t;|,";

    /** The header is among this many first rows. */
    public static final int SAMPLE_ROWS = 200;

    private static final int RESTARTS_MAX = 20;
    private static final Pattern EXCEL_DIRECTIVE = Pattern.compile("(?i)\"?sep=(.)\"?(?:\r\n?|\n)");

    private record Row(long line, List<String> cells) {
        long matches(Set<String> wanted) {
            return cells.stream()
                    .map(CsvLayout::comparable)
                    .filter(wanted::contains)
                    .distinct()
                    .count();
        }

        long names() {
            return cells.stream().filter(cell -> !cell.isEmpty()).distinct().count();
        }

        long values() {
            return cells.stream().filter(CsvLayout::isValue).count();
        }
    }

    private record Candidate(CsvLayout layout, long matches, long evenRows) {}

    /**
     * Finds the delimiter and the header from a file's first text, unless that has no row.
     *
     * @param wanted folded names that the header should have; with none, shape alone decides
     */
    public static Optional<CsvLayout> detect(
            String head, Set<String> wanted, @Nullable Character delimiter, boolean quotes) throws IOException {
        Matcher directive = EXCEL_DIRECTIVE.matcher(head);
        boolean directed = directive.lookingAt();
        String choices = delimiter != null ? delimiter.toString() : directed ? directive.group(1) : DELIMITERS;
        byte[] utf8 = Utf8Text.encode(head);
        List<Candidate> candidates = new ArrayList<>();
        for (int i = 0; i < choices.length(); i++) {
            char choice = choices.charAt(i);
            CsvDialect dialect = new CsvDialect(choice, quotes, isSpaced(head, choice), false);
            List<Row> rows = sample(utf8, dialect, directed ? 2 : 1);
            if (!rows.isEmpty()) {
                candidates.add(candidate(dialect, rows, wanted));
            }
        }
        return candidates.stream()
                .max(Comparator.comparingLong(Candidate::matches).thenComparingLong(Candidate::evenRows))
                .map(Candidate::layout);
    }

    /** Finds the header among a sheet's first rows, which are given by line. The dialect is only for showing rows. */
    public static CsvLayout ofCells(SortedMap<Long, String[]> first, Set<String> wanted) {
        int width =
                first.values().stream().mapToInt(cells -> cells.length).max().orElseThrow();
        List<Row> rows = new ArrayList<>();
        first.forEach((line, cells) -> {
            List<String> padded = new ArrayList<>(List.of(cells));
            padded.addAll(Collections.nCopies(width - cells.length, ""));
            rows.add(new Row(line, padded));
        });
        return candidate(new CsvDialect(',', true, false, false), rows, wanted).layout();
    }

    private static boolean isSpaced(String head, char delimiter) {
        for (int at = head.indexOf(" \""); at >= 0; at = head.indexOf(" \"", at + 1)) {
            int before = at;
            while (before > 0 && head.charAt(before) == ' ') {
                before--;
            }
            if (head.charAt(before) == delimiter || head.charAt(before) == '\n') {
                return true;
            }
        }
        return false;
    }

    /** Reads the first rows, going on after broken quotes, which a title may well have. */
    private static List<Row> sample(byte[] head, CsvDialect dialect, long firstLine) throws IOException {
        List<Row> rows = new ArrayList<>();
        long from = firstLine;
        for (int restarts = 0; restarts < RESTARTS_MAX; restarts++) {
            CsvRows reader = new CsvRows(new ByteArrayInputStream(head), dialect, from);
            try (reader) {
                for (TextRow cells = reader.next(); cells != null && rows.size() < SAMPLE_ROWS; cells = reader.next()) {
                    rows.add(new Row(reader.line(), List.of(cells.texts())));
                }
                break;
            } catch (RowBoundaryException e) {
                from = reader.line() + 1;
            }
        }
        return rows;
    }

    private static Candidate candidate(CsvDialect dialect, List<Row> rows, Set<String> wanted) {
        Row named = rows.get(0);
        long matches = named.matches(wanted);
        for (Row row : rows) {
            if (matches < wanted.size() && row.matches(wanted) > matches) {
                named = row;
                matches = row.matches(wanted);
            }
        }
        Row header = matches > 0 ? named : byShape(rows);
        List<Row> table = rows.subList(rows.indexOf(header), rows.size());
        int width = usualWidth(table);
        long evenRows = width == 1
                ? 0
                : table.stream().filter(row -> row.cells().size() == width).count();
        boolean headerFits = Math.abs(header.cells().size() - width) <= 1 && header.values() * 2 < header.names();
        return new Candidate(
                new CsvLayout(dialect, header.line(), header.cells(), width),
                matches,
                headerFits ? evenRows * 2 : evenRows);
    }

    /** Of the rows above the first that is wide and holds values, the header is the first with the most names. */
    private static Row byShape(List<Row> rows) {
        int width = usualWidth(rows);
        Row header = rows.get(0);
        if (width == 1) {
            return header;
        }
        boolean headerHasValues = header.values() > 0;
        for (Row row : rows.subList(1, rows.size())) {
            if (row.values() > 0) {
                boolean wide = row.cells().size() >= width && row.names() * 2 > width;
                if (wide && header.names() * 2 > width && !headerHasValues) {
                    break;
                }
            } else if (row.names() > header.names() || (row.names() == header.names() && headerHasValues)) {
                header = row;
                headerHasValues = false;
            }
        }
        return header;
    }

    private static int usualWidth(List<Row> rows) {
        Map<Integer, Integer> rowsByWidth = new TreeMap<>(Comparator.reverseOrder());
        rows.forEach(row -> rowsByWidth.merge(row.cells().size(), 1, Integer::sum));
        return rowsByWidth.entrySet().stream()
                .max(Map.Entry.comparingByValue())
                .orElseThrow()
                .getKey();
    }

    /** Tells whether a cell is a number or a date, and so neither a name nor a label. */
    public static boolean isValue(String cell) {
        return WrittenNumber.of(cell) != null || WrittenDate.of(cell) != null;
    }

    private static String comparable(String cell) {
        return Field.fold(columnName(cell));
    }

    /** Returns a header cell as a name: on one line, with plain spaces and composed accents, and without invisible marks. */
    private static String columnName(String cell) {
        StringBuilder name = new StringBuilder(cell.length());
        for (int i = 0; i < cell.length(); i++) {
            char c = cell.charAt(i);
            if (c != 0xfeff && c != 0x200b) {
                name.append(Character.isWhitespace(c) || Character.isSpaceChar(c) ? ' ' : c);
            }
        }
        return Normalizer.normalize(name, Normalizer.Form.NFC).strip();
    }

    public List<String> names() {
        return header.stream().map(CsvLayout::columnName).toList();
    }

    public CsvLayout withBackslashes() {
        return new CsvLayout(
                new CsvDialect(dialect.delimiter(), true, dialect.spaced(), true), headerLine, header, usualWidth);
    }

    /**
     * Returns the layout from here on if a row without numbers is a header again, as where files were joined end to end, and otherwise
     * null. Its columns may be others, or in another order.
     */
    public @Nullable CsvLayout after(long line, String[] cells) {
        if (cells.length == 1) {
            return null;
        }
        List<String> names = new ArrayList<>(List.of(cells));
        // A byte-order mark hides the quotes of the first cell.
        names.set(0, columnName(cells[0]).replace("\"", ""));
        Set<String> known = header.stream().map(CsvLayout::comparable).collect(Collectors.toSet());
        long shared = names.stream()
                .map(CsvLayout::comparable)
                .filter(name -> !name.isEmpty() && known.contains(name))
                .distinct()
                .count();
        if (shared < 2 || shared * 2 <= Math.min(known.size(), cells.length)) {
            return null;
        }
        return new CsvLayout(dialect, line, names, cells.length == header.size() ? usualWidth : cells.length);
    }

    /** Tells whether each cell is surely under its name. A stray delimiter would shift the cells after it. */
    public boolean fits(TextRow cells) {
        if (cells.size() == header.size()) {
            return true;
        }
        boolean fits = cells.size() == usualWidth;
        for (int column = header.size(); column < cells.size(); column++) {
            fits &= cells.length(column) == 0;
        }
        for (int column = cells.size(); column < header.size(); column++) {
            fits &= header.get(column).isEmpty();
        }
        return fits;
    }
}
