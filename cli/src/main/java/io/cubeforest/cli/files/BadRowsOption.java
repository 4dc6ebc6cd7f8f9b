package io.cubeforest.cli.files;

import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.files.BadRows;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag that lets good rows go on without the bad ones. */
final class BadRowsOption {
    @Option(
            names = "--bad-rows",
            paramLabel = "FILE",
            description = "Set bad rows aside in this new file and go on. Default: one bad row stops everything.")
    private @Nullable Path file;

    BadRows open() {
        return file == null ? BadRows.refused() : BadRows.setAsideIn(file);
    }

    /** Returns the end of a command's summary, which is empty if no row was bad. */
    String summary(BadRows badRows) {
        return badRows.count() == 0
                ? ""
                : "; set %s aside in %s".formatted(Wording.counted(badRows.count(), "bad row"), file);
    }
}
