package io.cubeforest.files;

import io.cubeforest.files.input.FileContent;
import io.cubeforest.files.input.InputFile;
import io.cubeforest.files.table.Table;
import io.cubeforest.formats.event.Fields;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.io.function.IOConsumer;

/** The files that a command was given, each with its format known, ready for any number of passes. */
public final class InputTables implements AutoCloseable {
    private final ReadOptions options;
    private final ReadListener listener;
    private final List<InputFile> inputs = new ArrayList<>();
    private final List<Table> tables = new ArrayList<>();

    private InputTables(ReadOptions options, ReadListener listener) {
        this.options = options;
        this.listener = listener;
    }

    /** Opens paths, of which {@code -} is standard input. The {@code expected} fields, if any, help to find headers. */
    public static InputTables open(List<Path> paths, Fields expected, ReadOptions options, ReadListener listener) {
        InputTables opened = new InputTables(options, listener);
        try {
            paths.forEach(path -> opened.inputs.add(InputFile.of(path)));
            opened.inputs.forEach(input -> opened.add(input, expected));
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

    private void add(InputFile input, Fields expected) {
        try {
            tables.addAll(Table.of(input, options.text(), expected));
        } catch (IOException e) {
            throw input.failure(e);
        }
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
