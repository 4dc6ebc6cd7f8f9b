package io.cubeforest.files.table;

import io.cubeforest.cube.Field;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.files.csv.CsvLayout;
import io.cubeforest.files.csv.GridRows;
import io.cubeforest.files.csv.TextRow;
import io.cubeforest.files.excel.Workbook;
import io.cubeforest.files.input.FileContent;
import io.cubeforest.formats.event.Fields;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Chooses the sheets of a workbook to read. Where several fit, one alone would give part of the total, so it asks. */
final class SheetChoice {
    /** A sheet that has rows, and how many of the cells in its first ones are filled. */
    private record Candidate(SheetTable table, long cells) {
        Set<String> header() {
            return table.columns().stream()
                    .filter(name -> !name.isEmpty())
                    .map(Field::fold)
                    .collect(Collectors.toSet());
        }
    }

    private final FileContent content;
    private final Workbook workbook;
    private final Set<String> wanted;

    private SheetChoice(FileContent content, Fields expected) throws IOException {
        this.content = content;
        this.workbook = Workbook.of(content.file());
        this.wanted =
                expected.list().stream().map(field -> Field.fold(field.name())).collect(Collectors.toSet());
    }

    /** Returns the sheets that are {@code named}. With none, returns the one with the expected fields, or else the fullest. */
    static List<SheetTable> of(FileContent content, List<String> named, Fields expected) throws IOException {
        SheetChoice choice = new SheetChoice(content, expected);
        List<SheetTable> tables = new ArrayList<>();
        for (String sheet : named.stream().map(choice::find).distinct().toList()) {
            tables.add(choice.candidate(sheet)
                    .orElseThrow(() -> choice.refusal("has nothing in the sheet " + Fields.quote(sheet)))
                    .table());
        }
        return named.isEmpty() ? List.of(choice.best()) : tables;
    }

    private String find(String given) {
        List<String> sheets = workbook.sheets();
        return sheets.stream()
                .filter(sheet -> sheet.strip().equalsIgnoreCase(given.strip()))
                .findFirst()
                .or(() -> IntStream.range(0, sheets.size())
                        .filter(i -> given.equals(String.valueOf(i + 1)))
                        .mapToObj(sheets::get)
                        .findFirst())
                .orElseThrow(() -> refusal("has no sheet " + Fields.quote(given) + "; it has " + listed(sheets, ", ")));
    }

    private SheetTable best() throws IOException {
        List<Candidate> candidates = new ArrayList<>();
        for (String sheet : workbook.visibleSheets()) {
            candidate(sheet).ifPresent(candidates::add);
        }
        Candidate best = candidates.stream()
                .max(Comparator.comparingLong(this::matches).thenComparingLong(Candidate::cells))
                .orElseThrow(() -> refusal("is empty"));
        List<String> alike = candidates.stream()
                .filter(other -> wanted.isEmpty()
                        ? sharesHeader(other, best)
                        : matches(other) == matches(best) && matches(best) > 0)
                .map(other -> other.table().sheet())
                .toList();
        if (alike.size() > 1) {
            throw refusal("has such columns in several sheets; name the one to read, or all of them: --sheet "
                    + listed(alike, " --sheet "));
        }
        return best.table();
    }

    private long matches(Candidate candidate) {
        return candidate.header().stream().filter(wanted::contains).count();
    }

    private static boolean sharesHeader(Candidate other, Candidate best) {
        return other.header().stream().filter(best.header()::contains).count() * 5
                >= best.header().size() * 4L;
    }

    private Optional<Candidate> candidate(String sheet) throws IOException {
        SortedMap<Long, String[]> first = new TreeMap<>();
        try (GridRows rows = workbook.rows(sheet, 0, bytes -> {})) {
            for (TextRow row = rows.next(); row != null && first.size() < CsvLayout.SAMPLE_ROWS; row = rows.next()) {
                first.put(rows.line(), row.texts());
            }
        }
        if (first.isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(new Candidate(
                new SheetTable(content.ofSheet(sheet), workbook, sheet, CsvLayout.ofCells(first, wanted)),
                first.values().stream()
                        .flatMap(Arrays::stream)
                        .filter(cell -> !cell.isEmpty())
                        .count()));
    }

    private static String listed(List<String> sheets, String separator) {
        return sheets.stream().map(Fields::quote).collect(Collectors.joining(separator));
    }

    private CubeforestException refusal(String what) {
        return CubeforestException.invalid(content.file().name() + " " + what);
    }
}
