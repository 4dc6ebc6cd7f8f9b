package io.cubeforest.cli.files;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.files.ReadOptions;
import io.cubeforest.files.table.TextOptions;
import io.cubeforest.formats.value.DateOrder;
import io.cubeforest.formats.value.DecimalMark;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that settle what a file's own evidence leaves open. */
public final class FileOptions {
    /** Describes the files themselves in help. */
    public static final String FILES =
            "CSV, TSV, JSON, Avro, Parquet or an Excel workbook, plain or gzip; - is standard input.";

    private static final String SPREADSHEET = "spreadsheet";

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            description = "Such as windows-1251. Default: UTF-8, UTF-16 or Windows-1252, as detected.")
    private @Nullable String encoding;

    @Option(
            names = "--delimiter",
            paramLabel = "CHAR",
            description = "One character, or 'tab'. Default: comma, semicolon, tab or |, as detected.")
    private @Nullable String delimiter;

    @Option(names = "--no-quotes", description = "Double quotes in cells are only text.")
    private boolean noQuotes;

    @Option(
            names = "--sheet",
            paramLabel = "NAME",
            description = "A workbook's sheet, by name or number; repeat it for several. Default: the one that fits.")
    private List<String> sheets = new ArrayList<>();

    @Option(names = "--decimal-mark", paramLabel = "point|comma", description = "Settles numbers such as 1,234.")
    private @Nullable DecimalMark decimalMark;

    @Option(
            names = "--dates",
            paramLabel = "ORDER",
            description =
                    "Settles dates such as 01/02/03: dmy, mdy or ymd. With 'spreadsheet', numbers count days as in Excel.")
    private @Nullable String dates;

    @Option(names = "--mixed-currencies", description = "Allow several currency signs in one column.")
    private boolean mixedCurrencies;

    @Option(names = "--keep-totals", description = "Count rows that look like totals of other rows.")
    private boolean keepsTotals;

    public ReadOptions read() {
        boolean spreadsheet = SPREADSHEET.equalsIgnoreCase(dates);
        return new ReadOptions(
                new TextOptions(charset(), delimiter(), !noQuotes, List.copyOf(sheets)),
                decimalMark,
                dates == null || spreadsheet ? null : order(dates),
                spreadsheet,
                mixedCurrencies,
                keepsTotals);
    }

    /** Returns the flags as they were given, to pass on to another command. */
    public List<String> words() {
        List<String> words = new ArrayList<>();
        addIfGiven(words, "--encoding", encoding);
        addIfGiven(words, "--delimiter", delimiter);
        addIfGiven(
                words,
                "--decimal-mark",
                decimalMark == null ? null : decimalMark.name().toLowerCase(Locale.ROOT));
        addIfGiven(words, "--dates", dates);
        sheets.forEach(sheet -> addIfGiven(words, "--sheet", sheet));
        if (noQuotes) {
            words.add("--no-quotes");
        }
        if (mixedCurrencies) {
            words.add("--mixed-currencies");
        }
        if (keepsTotals) {
            words.add("--keep-totals");
        }
        return words;
    }

    private static void addIfGiven(List<String> words, String flag, @Nullable String value) {
        if (value != null) {
            words.addAll(List.of(flag, value));
        }
    }

    private @Nullable Charset charset() {
        try {
            return encoding == null ? null : Charset.forName(encoding);
        } catch (IllegalArgumentException e) {
            throw CubeforestException.invalid(
                    "no encoding is named '" + encoding + "'; some are UTF-8, windows-1250, Shift_JIS and GB18030");
        }
    }

    private @Nullable Character delimiter() {
        if (delimiter == null) {
            return null;
        }
        if (delimiter.equalsIgnoreCase("tab") || delimiter.equals("\\t")) {
            return '\t';
        }
        if (!delimiter.matches("[^\"\r\n]") || delimiter.length() > 1) {
            throw CubeforestException.invalid(
                    "--delimiter takes 'tab' or one character that is not a quote or a line end");
        }
        return delimiter.charAt(0);
    }

    private static DateOrder order(String given) {
        for (DateOrder order : DateOrder.values()) {
            if (order.flagValue().equalsIgnoreCase(given)) {
                return order;
            }
        }
        throw CubeforestException.invalid("--dates takes dmy, mdy, ymd or spreadsheet, not '" + given + "'");
    }
}
