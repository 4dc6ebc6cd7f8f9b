package io.cubeforest.files.load;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.files.BadRows;
import io.cubeforest.files.EventFiles;
import io.cubeforest.files.FileChanges;
import io.cubeforest.files.InputTables;
import io.cubeforest.files.MisreadException;
import io.cubeforest.files.input.FileContent;
import io.cubeforest.progress.LoadedFile;
import io.cubeforest.store.Batch;
import io.cubeforest.store.StoreWriter;
import java.nio.file.Path;
import java.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Appends the events of files a batch at a time and commits once, so that a failure or a kill adds nothing. */
public final class Loader {
    /** A file's conventions are presumed from this many rows or more, so that a large one is read only once. */
    private static final int SURVEYED_ROWS_MIN = 10_000;

    /**
     * What a load read, and the snapshot that first shows it.
     *
     * @param expired those of the events that were past the cube's retention, and so not stored
     * @param leftOut the rows that the cube's {@code where} left out
     * @param removed the events that were replaced or deleted
     */
    public record Loaded(long events, long expired, long leftOut, long removed, long snapshot) {}

    private Loader() {}

    /** Unless {@code force} is set, content that the store has from an earlier file is refused, if the cube has no key. */
    public static Loaded load(Cube cube, InputTables tables, Path store, BadRows badRows, boolean force) {
        return load(cube, tables, store, badRows, force, Batch.bulkCapacity(cube));
    }

    static Loaded load(Cube cube, InputTables tables, Path store, BadRows badRows, boolean force, int batchEvents) {
        EventFiles files = badRows.canBeCleared()
                ? EventFiles.surveyStart(cube, tables, Math.min(SURVEYED_ROWS_MIN, batchEvents))
                : EventFiles.survey(cube, tables);
        // A file's hash is not waited for unless there is another to compare it with.
        if (refusesRepeats(cube, force) && tables.contents().size() > 1) {
            refuseTwins(tables.contents(), files);
        }
        try {
            return write(cube, tables, files, store, badRows, force, batchEvents);
        } catch (MisreadException nothingWasCommitted) {
            badRows.clear();
            return write(cube, tables, files, store, badRows, force, batchEvents);
        }
    }

    private static boolean refusesRepeats(Cube cube, boolean force) {
        return !force && cube.source().key().isEmpty();
    }

    private static Loaded write(
            Cube cube,
            InputTables tables,
            EventFiles files,
            Path store,
            BadRows badRows,
            boolean force,
            int batchEvents) {
        try (StoreWriter writer = StoreWriter.open(store, cube)) {
            if (refusesRepeats(cube, force) && !writer.progress().files().isEmpty()) {
                refuseLoaded(tables.contents(), writer.progress().files());
            }
            writer.keepRetained(Clock.systemUTC());
            long expiredBefore = writer.expiredOnArrival();
            FileChanges changes =
                    new FileChanges(cube, !force && writer.progress().accepted() > 0);
            List<LoadedFile> read;
            try (BackgroundAppender appender = new BackgroundAppender(writer, new Batch(cube, batchEvents))) {
                read = files.readBatches(new Batch(cube, batchEvents), badRows, appender, changes).stream()
                        .filter(file -> file.events() > 0 || cube.takesChanges())
                        .toList();
            }
            long events = read.stream().mapToLong(LoadedFile::events).sum();
            long snapshot = writer.commit(writer.progress()
                    .plusFiles(read)
                    .plusAccepted(events)
                    .plusLeftOut(files.leftOut())
                    .withChanges(writer.progress().changes().plus(writer.changeCounts()))
                    .plusRejected(badRows.count()));
            return new Loaded(
                    events,
                    writer.expiredOnArrival() - expiredBefore,
                    files.leftOut(),
                    writer.changeCounts().removed(),
                    snapshot);
        }
    }

    /** Files with no rows are alike and harmless. */
    private static void refuseTwins(List<FileContent> contents, EventFiles files) {
        Map<String, String> names = new HashMap<>();
        for (int i = 0; i < contents.size(); i++) {
            String name = contents.get(i).file().name();
            String twin = names.putIfAbsent(contents.get(i).sha256(), name);
            if (twin != null && files.hasRows(i)) {
                throw CubeforestException.invalid(
                        "%s has the same content as %s; leave one out, or pass --force to count both"
                                .formatted(name, twin));
            }
        }
    }

    private static void refuseLoaded(List<FileContent> contents, List<LoadedFile> loaded) {
        Map<String, LoadedFile> byContent = new HashMap<>();
        loaded.forEach(file -> byContent.putIfAbsent(file.sha256(), file));
        for (FileContent content : contents) {
            LoadedFile earlier = byContent.get(content.sha256());
            if (earlier != null) {
                throw CubeforestException.invalid(
                        "%s was already loaded into this store (%,d events, as %s); leave it out, or pass --force to count it again"
                                .formatted(content.file().name(), earlier.events(), earlier.name()));
            }
        }
    }
}
