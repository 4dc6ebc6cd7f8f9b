package io.cubeforest.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.AutoComplete;

/** Writes the script that completes commands in Bash and Zsh. The build runs it. */
final class ShellCompletion {
    private ShellCompletion() {}

    public static void main(String[] args) throws IOException {
        Files.writeString(Path.of(args[0]), AutoComplete.bash("cubeforest", Main.commandLine()));
    }
}
