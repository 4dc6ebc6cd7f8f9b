package io.cubeforest.files.excel;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.files.csv.GridRows;
import io.cubeforest.files.input.InputFile;
import io.cubeforest.formats.event.Fields;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;

/** An .xlsx or .xlsm file whose archive has been checked. It holds nothing open. */
public final class Workbook {
    private static final int DAYS_FROM_1900_TO_1904 = 1462;
    private static final int SETTINGS_BYTES_MAX = 1 << 20;
    private static final Pattern RECALCULATES = Pattern.compile("fullCalcOnLoad=.(1|true)");

    private final InputFile file;
    private final boolean hasStyles;
    private final boolean awaitsCalculation;
    private final List<String> sheets = new ArrayList<>();
    private final List<String> visibleSheets = new ArrayList<>();
    private int serialDateShift;

    private Workbook(InputFile file, boolean hasStyles, boolean awaitsCalculation) {
        this.file = file;
        this.hasStyles = hasStyles;
        this.awaitsCalculation = awaitsCalculation;
    }

    public static Workbook of(InputFile file) throws IOException {
        Workbook workbook = checked(file);
        try (ReadableWorkbook opened = workbook.open()) {
            for (Sheet sheet : opened.getSheets().toList()) {
                workbook.sheets.add(sheet.getName());
                if (sheet.getVisibility() == SheetVisibility.VISIBLE) {
                    workbook.visibleSheets.add(sheet.getName());
                }
            }
            workbook.serialDateShift = opened.isDate1904() ? DAYS_FROM_1900_TO_1904 : 0;
        }
        return workbook;
    }

    private static Workbook checked(InputFile file) throws IOException {
        try (ZipFile archive = new ZipFile(file.randomAccess().toFile(), StandardCharsets.ISO_8859_1)) {
            String types = part(archive, "[Content_Types].xml");
            if (!types.contains("spreadsheetml.sheet.main") && !types.contains("sheet.macroEnabled.main")) {
                boolean spreadsheet = part(archive, "mimetype").contains("spreadsheet") || types.contains("sheet");
                throw CubeforestException.invalid(file.name()
                        + (spreadsheet
                                ? " is a spreadsheet, but no Excel workbook; save it as .xlsx or CSV"
                                : " is a zip archive, but no Excel workbook; unpack it"));
            }
            ArchiveCheck.require(archive, Files.size(file.randomAccess()), file.name());
            String settings = part(archive, "xl/workbook.xml");
            if (settings.contains("purl.oclc.org/ooxml")) {
                throw CubeforestException.invalid(
                        file.name() + " is a Strict Open XML spreadsheet; save it as an Excel workbook");
            }
            return new Workbook(
                    file,
                    types.contains("spreadsheetml.styles"),
                    RECALCULATES.matcher(settings).find());
        }
    }

    private static String part(ZipFile archive, String name) throws IOException {
        ZipEntry entry = archive.getEntry(name);
        if (entry == null) {
            return "";
        }
        try (InputStream in = archive.getInputStream(entry)) {
            return new String(in.readNBytes(SETTINGS_BYTES_MAX), UTF_8);
        }
    }

    private ReadableWorkbook open() throws IOException {
        try {
            return new ReadableWorkbook(file.randomAccess().toFile(), new ReadingOptions(hasStyles, false));
        } catch (RuntimeException e) {
            throw unreadable(file.name(), e);
        }
    }

    /** The library reports what it cannot parse in whatever exception that leads to. */
    static CubeforestException unreadable(String place, Exception cause) {
        return CubeforestException.invalid("%s cannot be read (%s); save it again from a spreadsheet program, or as CSV"
                .formatted(place, cause.getMessage()));
    }

    public List<String> sheets() {
        return List.copyOf(sheets);
    }

    public List<String> visibleSheets() {
        return List.copyOf(visibleSheets);
    }

    /** Returns the days from 1900 to the day that the workbook counts dates from. */
    public int serialDateShift() {
        return serialDateShift;
    }

    /** Starts a pass over a sheet, whose rows are filled up to {@code width} cells. Progress is told at its end. */
    public GridRows rows(String sheet, int width, LongConsumer progress) throws IOException {
        String place = file.name() + ", sheet " + Fields.quote(sheet);
        boolean uncalculated = false;
        if (awaitsCalculation) {
            try (SheetRows rows = new SheetRows(open(), sheet, place, 0, false, () -> {})) {
                uncalculated = rows.formulasAreAllZero();
            }
        }
        return new SheetRows(open(), sheet, place, width, uncalculated, () -> progress.accept(file.size()));
    }
}
