package io.cubeforest.cli.files;

import io.cubeforest.cli.options.Subcommand;
import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.files.InputTables;
import io.cubeforest.files.propose.Proposal;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.internal.text.Escapes;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "init",
        description = "Proposes a cube file from the columns of your files.",
        footer = {"", "Example:", "  cubeforest init sales.csv > cube.yaml"})
public final class InitCommand extends Subcommand implements Runnable {
    private static final int FILES_LISTED_MAX = 5;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "A new file to write. Default: standard output.")
    private @Nullable Path output;

    @Mixin
    private FileOptions options = new FileOptions();

    @Parameters(arity = "1..*", paramLabel = "FILE", description = FileOptions.FILES)
    private List<Path> files = List.of();

    @Override
    public void run() {
        Proposal proposal = propose(files, options, err());
        if (output == null) {
            out().print(proposal.yaml());
            out().flush();

        } else {
            write(output, proposal.yaml());
        }
        err().println((output == null ? "With this saved as cube.yaml, load" : "Wrote the cube file. Load")
                + " the data with:");
        err().println("  " + Escapes.printable(loadCommand(proposal)));
    }

    /** Returns a cube for files, having told of any rows that it cannot count. */
    public static Proposal propose(List<Path> files, FileOptions options, PrintWriter err) {
        try (FileProgress progress = new FileProgress(err);
                InputTables tables = InputTables.open(files, Fields.of(List.of()), options.read(), progress)) {
            Proposal proposal = Proposal.of(tables);
            proposal.firstBadRows().forEach(progress::note);
            if (proposal.badRows() > 0) {
                progress.note(Wording.counted(proposal.badRows(), "row") + " cannot be counted under this cube");
            }
            return proposal;
        }
    }

    private static void write(Path file, String yaml) {
        try {
            Files.writeString(file, yaml, StandardOpenOption.CREATE_NEW);
        } catch (FileAlreadyExistsException e) {
            throw CubeforestException.invalid(file + " already exists; remove it, or name another file");
        } catch (IOException e) {
            throw CubeforestException.invalid("cannot write " + file + ": " + e);
        }
    }

    private String loadCommand(Proposal proposal) {
        List<String> words = new ArrayList<>(List.of(
                "cubeforest", "load", "--cube", output == null ? "cube.yaml" : output.toString(), "--store", "store"));
        words.addAll(options.words());
        if (proposal.badRows() > 0) {
            words.addAll(List.of("--bad-rows", "bad-rows.jsonl"));
        }
        words.addAll(
                files.size() > FILES_LISTED_MAX
                        ? List.of("FILE...")
                        : files.stream().map(Path::toString).toList());
        return Wording.commandLine(words);
    }
}
