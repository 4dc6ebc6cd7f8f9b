package io.cubeforest.files;

import io.cubeforest.files.input.Excerpt;
import io.cubeforest.files.input.FileContent;
import io.cubeforest.files.input.FileFormat;
import io.cubeforest.files.input.InputFile;
import io.cubeforest.files.table.SampledTable;
import io.cubeforest.files.table.Table;
import io.cubeforest.formats.event.Fields;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.io.function.IOBiConsumer;
import org.apache.commons.io.function.IOConsumer;

/** The files that a command was given, each with its format known, ready for any number of passes. */
public final class InputTables implements AutoCloseable {
    private static final int SAMPLE_ROWS = 40_000;
    private static final int SAMPLE_BYTES = 6 << 20;
    private static final int SAMPLE_FILES_MAX = 24;

    private final ReadOptions options;
    private final ReadListener listener;
    private final List<InputFile> inputs = new ArrayList<>();
    private final List<Table> tables = new ArrayList<>();
    private int filesPassedOver;

    private InputTables(ReadOptions options, ReadListener listener) {
        this.options = options;
        this.listener = listener;
    }

    /** Opens paths, of which {@code -} is standard input. The {@code expected} fields, if any, help to find headers. */
    public static InputTables open(List<Path> paths, Fields expected, ReadOptions options, ReadListener listener) {
        return open(
                paths,
                options,
                listener,
                (opened, input) -> opened.tables.addAll(opened.tablesOf(input, expected, Long.MAX_VALUE)));
    }

    /** Opens paths for reading about {@value #SAMPLE_ROWS} rows in all, in a time that does not depend on their size. */
    public static InputTables sample(List<Path> paths, ReadOptions options, ReadListener listener) {
        int files = Math.min(paths.size(), SAMPLE_FILES_MAX);
        List<Path> chosen = IntStream.range(0, files)
                .mapToObj(file -> paths.get(files == 1 ? 0 : (int) (file * (paths.size() - 1L) / (files - 1))))
                .toList();
        InputTables sample = open(chosen, options, listener, (opened, input) -> opened.addSample(input, files));
        sample.filesPassedOver = paths.size() - files;
        return sample;
    }

    private static InputTables open(
            List<Path> paths, ReadOptions options, ReadListener listener, IOBiConsumer<InputTables, InputFile> adder) {
        InputTables opened = new InputTables(options, listener);
        try {
            paths.forEach(path -> opened.inputs.add(InputFile.of(path)));
            for (InputFile input : List.copyOf(opened.inputs)) {
                try {
                    adder.accept(opened, input);
                } catch (IOException e) {
                    throw input.failure(e);
                }
            }
        } catch (RuntimeException e) {
            opened.close();
            throw e;
        }
        List<FileContent> guessed =
                opened.contents().stream().filter(FileContent::charsetGuessed).toList();
        if (!guessed.isEmpty()) {
            listener.note("%s %s not UTF-8, and read as Windows-1252; --encoding names another"
                    .formatted(
                            guessed.get(0).file().name(),
                            guessed.size() == 1 ? "is" : "and " + (guessed.size() - 1) + " more are"));
        }
        return opened;
    }

    private List<Table> tablesOf(InputFile input, Fields expected, long bytesMax) throws IOException {
        return Table.of(FileContent.of(input, options.text().encoding(), bytesMax), options.text(), expected);
    }

    private void addSample(InputFile input, int files) throws IOException {
        long rows = SAMPLE_ROWS / files;
        long bytes = SAMPLE_BYTES / files;
        Fields none = Fields.of(List.of());
        for (Table table : tablesOf(input, none, 4 * bytes)) {
            boolean quotes = options.text().quotes() && table.content().format() == FileFormat.CSV;
            InputFile excerpt = table.isInLines() ? Excerpt.of(table.content(), quotes, rows, bytes) : null;
            if (excerpt == null) {
                tables.add(
                        SampledTable.of(table, table.isInLines() && !input.isGzip() ? 2 * rows : rows, 2 * bytes, 1));
            } else {
                inputs.add(excerpt);
                tables.add(SampledTable.of(
                        tablesOf(excerpt, none, Long.MAX_VALUE).get(0),
                        Long.MAX_VALUE,
                        Long.MAX_VALUE,
                        (double) excerpt.size() / input.size()));
            }
        }
    }

    /** Returns roughly what part of the files' rows a pass meets, once one has been made. It is 1 only for all. */
    public double share() {
        double wholes = tables.stream()
                .mapToDouble(table -> table instanceof SampledTable sampled ? 1 / sampled.share() : 1)
                .sum();
        return tables.size() / wholes * tables.size() / (tables.size() + filesPassedOver);
    }

    /** Tells whether a sample has rows from all over the input, and not only from the start of each file. */
    public boolean isSpread() {
        return filesPassedOver > 0
                || tables.stream().anyMatch(table -> table instanceof SampledTable sampled && sampled.isExcerpt());
    }

    /** Returns what messages call all the files. */
    public String name() {
        int more = tables.size() + filesPassedOver - 1;
        return tables.get(0).name() + (more == 0 ? "" : " and " + more + " more");
    }

    public ReadOptions options() {
        return options;
    }

    public ReadListener listener() {
        return listener;
    }

    public List<FileContent> contents() {
        return tables.stream().map(Table::content).toList();
    }

    /** Visits the files in order, as one pass of this name for the listener. */
    public void pass(String name, IOConsumer<Table> visitor) {
        listener.pass(
                name,
                contents().stream().mapToLong(content -> content.file().size()).sum());
        forEach(visitor);
    }

    public void forEach(IOConsumer<Table> visitor) {
        for (Table table : tables) {
            try {
                visitor.accept(table);
            } catch (IOException e) {
                throw table.content().file().failure(e);
            }
        }
    }

    @Override
    public void close() {
        inputs.forEach(InputFile::close);
    }
}
