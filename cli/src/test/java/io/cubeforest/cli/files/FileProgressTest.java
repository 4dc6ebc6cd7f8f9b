package io.cubeforest.cli.files;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;

class FileProgressTest {
    private static String shown(boolean onTerminal) {
        StringWriter err = new StringWriter();
        try (FileProgress progress = new FileProgress(new PrintWriter(err, true), onTerminal)) {
            progress.pass("reading", 8_000_000);
            progress.advanced(4_000_000);
            progress.note("about \u001b[2J");
        }
        return err.toString();
    }

    @Test
    void drawsABarOnATerminalAndWipesItBeforeANote() {
        assertThat(shown(true)).contains("reading", "50%", " \rnote: about");
    }

    @Test
    void writesOnlyNotesToALog() {
        assertThat(shown(false)).isEqualToIgnoringNewLines("note: about \\u001b[2J");
    }
}
