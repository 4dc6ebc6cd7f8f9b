package io.cubeforest.cli.terminal;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jline.terminal.TerminalBuilder;

/** A standard stream, which may or may not be a terminal. */
public enum Tty {
    STDIN(0),
    STDOUT(1),
    STDERR(2);

    private final Path descriptor;

    Tty(int descriptor) {
        this.descriptor = Path.of("/proc/self/fd/" + descriptor);
    }

    /** Java's console is absent when either input or output is piped, so it decides only where Linux cannot be asked. */
    @SuppressWarnings("SystemConsoleNull") // Console.isTerminal is not in Java 17.
    public boolean isTerminal() {
        try {
            return Files.readSymbolicLink(descriptor).toString().matches("/dev/(pts/|tty).*");
        } catch (IOException | UnsupportedOperationException e) {
            return System.console() != null;
        }
    }

    /** Tells whether it is a terminal that can move its cursor. */
    public boolean canRedraw() {
        return isTerminal() && !"dumb".equals(System.getenv("TERM"));
    }

    /** Opens the terminal for editing and measuring. Unless it takes the signals, Ctrl-C ends the process as usual. */
    public static org.jline.terminal.Terminal open(boolean takesSignals) throws IOException {
        return TerminalBuilder.builder()
                .system(true)
                .dumb(true)
                .encoding(StandardCharsets.UTF_8)
                .nativeSignals(takesSignals)
                .build();
    }
}
