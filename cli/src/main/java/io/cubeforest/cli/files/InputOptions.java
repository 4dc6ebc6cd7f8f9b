package io.cubeforest.cli.files;

import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.cube.Cube;
import io.cubeforest.files.BadRows;
import io.cubeforest.files.InputTables;
import io.cubeforest.files.ShapedTable;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The files whose rows a command counts, how to read them, and where their bad rows go. */
final class InputOptions {
    @Option(
            names = "--bad-rows",
            paramLabel = "FILE",
            description = "Set bad rows aside in this new file and go on. Default: one bad row stops everything.")
    private @Nullable Path badRowsFile;

    @Mixin
    private FileOptions options = new FileOptions();

    @Parameters(arity = "1..*", paramLabel = "FILE", description = FileOptions.FILES)
    private List<Path> files = List.of();

    int fileCount() {
        return files.size();
    }

    InputTables openTables(Cube cube, FileProgress progress) {
        return InputTables.open(files, ShapedTable.headerFields(cube), options.read(), progress);
    }

    BadRows openBadRows() {
        return badRowsFile == null ? BadRows.refused() : BadRows.setAsideIn(badRowsFile);
    }

    /** Returns the end of a command's summary, which is empty if no row was bad. */
    String summary(BadRows badRows) {
        return badRows.count() == 0
                ? ""
                : "; set %s aside in %s".formatted(Wording.counted(badRows.count(), "bad row"), badRowsFile);
    }
}
