package io.cubeforest.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.files.propose.FileSample;
import io.cubeforest.files.propose.Proposal;
import io.cubeforest.formats.event.Events;
import io.cubeforest.formats.event.Fields;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Writes a test's file, and reads it as events spelled "2024-03-01|Zürich|12.50". */
public final class FileFixture {
    public static final Cube SALES = cube("levels: [day]", "{name: amount, scale: 2}");

    public final List<String> notes = new ArrayList<>();
    public Cube cube = SALES;
    public ReadOptions options = ReadOptions.DETECT;

    /** If it is not set, each read refuses bad rows. */
    public BadRows badRows;

    private final Path directory;

    public FileFixture(Path directory) {
        this.directory = directory;
    }

    /** Returns a cube of the fields sold_at and city, with these settings for its time and these measures. */
    public static Cube cube(String time, String measures) {
        return CubeFile.parse(
                "{name: sales, dimensions: [{name: time, type: time, field: sold_at, " + time + "}, "
                        + "{name: place, levels: [city]}], measures: [" + measures + "]}",
                "cube");
    }

    public Path write(String name, byte[] content) {
        try {
            return Files.write(directory.resolve(name), content);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns a file that fixtures/make.py wrote. */
    public Path fixture(String name) {
        try (InputStream in = FileFixture.class.getResourceAsStream("/fixtures/" + name)) {
            return write(name, in.readAllBytes());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Path write(String name, String text) {
        return write(name, text.getBytes(UTF_8));
    }

    public InputTables open(Path... files) {
        return InputTables.open(List.of(files), Fields.of(cube), options, new ReadListener() {
            @Override
            public void note(String message) {
                notes.add(message);
            }
        });
    }

    public Proposal propose(Path... files) {
        try (InputTables tables = InputTables.sample(List.of(files), options, ReadListener.SILENT)) {
            return Proposal.of(new FileSample(tables));
        }
    }

    public BadRows badRows() {
        return badRows != null ? badRows : BadRows.refused();
    }

    public List<String> read(String text) {
        return read(write("sales", text));
    }

    public List<String> read(byte[] content) {
        return read(write("sales", content));
    }

    public List<String> read(Path... files) {
        List<String> events = new ArrayList<>();
        try (InputTables tables = open(files)) {
            EventFiles.survey(cube, tables).readBatches(2, badRows(), batch -> events.addAll(Events.rows(batch)));
        }
        return events;
    }
}
