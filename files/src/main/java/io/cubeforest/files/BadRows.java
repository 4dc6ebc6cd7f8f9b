package io.cubeforest.files;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.files.input.FileContent;
import io.cubeforest.files.table.RowCursor;
import io.cubeforest.files.table.Table;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What becomes of rows that cannot be counted: either they fail the whole run, or they are set aside. */
public final class BadRows implements AutoCloseable {
    private static final int LISTED_MAX = 5;

    private final boolean tolerated;
    private final @Nullable Path file;
    private final List<String> first = new ArrayList<>();
    private @Nullable Writer out;
    private long count;

    private BadRows(boolean tolerated, @Nullable Path file) {
        this.tolerated = tolerated;
        this.file = file;
    }

    public static BadRows refused() {
        return new BadRows(false, null);
    }

    /** Only counts them, for work that writes nothing. */
    public static BadRows skipped() {
        return new BadRows(true, null);
    }

    /** Writes them as JSON Lines to a file, which is made at the first bad row and must not hold anything yet. */
    public static BadRows setAsideIn(Path file) {
        try {
            if (Files.isDirectory(file) || (Files.isRegularFile(file) && Files.size(file) > 0)) {
                throw CubeforestException.invalid(
                        file + " already exists; so that nothing in it is lost, name a new file for --bad-rows");
            }
        } catch (IOException e) {
            throw cannotWrite(file, e);
        }
        return new BadRows(true, file);
    }

    public long count() {
        return count;
    }

    /** Returns the first few rows' places and reasons. */
    public List<String> first() {
        return List.copyOf(first);
    }

    /** Tells whether the run is already bound to fail. */
    boolean failsRun() {
        return !tolerated && count > 0;
    }

    /** Counts a record that is no row of a file, and so cannot be set aside. */
    public void add(String place, String reason) {
        if (count++ < LISTED_MAX) {
            first.add(place + (reason.startsWith("column ") ? ", " : ": ") + FileContent.showable(reason));
        }
    }

    void add(Table table, RowCursor rows, String reason) {
        add(table.place(rows.line()), reason);
        if (file == null) {
            return;
        }
        try {
            if (out == null) {
                out = Files.newBufferedWriter(file);
            }
            out.write(JsonNodeFactory.instance
                            .objectNode()
                            .put("file", table.content().file().name())
                            .put("line", rows.line())
                            .put("reason", FileContent.showable(reason))
                            .put("row", FileContent.showable(rows.text()))
                    + "\n");
        } catch (IOException e) {
            throw cannotWrite(file, e);
        }
    }

    /** Tells whether {@link #clear} may be used. A path that exists already may be a pipe or a terminal. */
    public boolean canBeCleared() {
        return file == null || Files.notExists(file, NOFOLLOW_LINKS);
    }

    /** Forgets the rows so far, for another reading of the same files. */
    public void clear() {
        close();
        try {
            if (out != null && file != null) {
                Files.delete(file);
            }
        } catch (IOException e) {
            throw cannotWrite(file, e);
        }
        out = null;
        count = 0;
        first.clear();
    }

    /** Fails unless the good rows may go on without the bad ones, which are by then all written. */
    void settle(long goodRows) {
        close();
        if (count == 0 || (tolerated && goodRows > 0)) {
            return;
        }
        String advice = goodRows == 0
                ? "No row could be read, so nothing was written; check the cube against the file."
                : "%,d of %,d rows %s bad, so nothing was written. Correct the file, or set bad rows aside with --bad-rows FILE."
                        .formatted(count, count + goodRows, count == 1 ? "is" : "are");
        throw CubeforestException.invalid(String.join("\n", first) + "\n" + advice);
    }

    @Override
    public void close() {
        try {
            if (out != null) {
                out.close();
            }
        } catch (IOException e) {
            throw cannotWrite(file, e);
        }
    }

    private static CubeforestException cannotWrite(@Nullable Path file, IOException cause) {
        return new CubeforestException(Kind.IO, "cannot write bad rows to " + file + ": " + cause, cause);
    }
}
