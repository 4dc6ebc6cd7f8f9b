package io.cubeforest.cli.files;

import io.cubeforest.cli.options.KafkaOptions;
import io.cubeforest.cli.options.SchemaOptions;
import io.cubeforest.cli.options.Subcommand;
import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.files.InputTables;
import io.cubeforest.files.propose.FileSample;
import io.cubeforest.files.propose.Proposal;
import io.cubeforest.files.propose.Sample;
import io.cubeforest.formats.decode.SchemaSources;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.sample.RecordSample;
import io.cubeforest.internal.text.Escapes;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "init",
        description = "Proposes a cube file from a sample of your files, or of a topic.",
        footer = {
            "",
            "Examples:",
            "  cubeforest init sales.csv > cube.yaml",
            "  cubeforest init --bootstrap-server localhost:9092 --topic orders > cube.yaml"
        })
public final class InitCommand extends Subcommand implements Runnable {
    private static final int FILES_LISTED_MAX = 5;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "A new file to write. Default: standard output.")
    private @Nullable Path output;

    @Mixin
    private FileOptions options = new FileOptions();

    @ArgGroup(exclusive = false, heading = "%nTo sample a topic:%n")
    private @Nullable KafkaOptions kafka;

    @Mixin
    private SchemaOptions schemas = new SchemaOptions();

    @Parameters(arity = "0..*", paramLabel = "FILE", description = FileOptions.FILES)
    private List<Path> files = List.of();

    @Override
    public void run() {
        if (files.isEmpty() == (kafka == null)) {
            throw CubeforestException.invalid(
                    "name either the files to sample, or a topic with --bootstrap-server and --topic");
        }
        Proposal proposal = kafka != null
                ? propose(kafka.clients(), kafka.topic(), schemas.sources(), err())
                : propose(files, options, err());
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

    /** Returns a cube for files, having told what it sampled and of any rows that it cannot count. */
    public static Proposal propose(List<Path> files, FileOptions options, PrintWriter err) {
        try (FileProgress progress = new FileProgress(err);
                InputTables tables = InputTables.sample(files, options.read(), progress)) {
            return propose(new FileSample(tables), progress);
        }
    }

    /** Likewise for a topic, to which nothing is written. */
    public static Proposal propose(KafkaClients clients, String topic, SchemaSources schemas, PrintWriter err) {
        try (FileProgress progress = new FileProgress(err)) {
            return propose(RecordSample.read(clients, topic, schemas), progress);
        }
    }

    private static Proposal propose(Sample sample, FileProgress progress) {
        Proposal proposal = Proposal.of(sample);
        progress.note("sampled " + proposal.sampled());
        proposal.firstBadRows().forEach(progress::note);
        if (proposal.badRows() > 0) {
            progress.note(Wording.counted(proposal.badRows(), sample.isTopic() ? "record" : "row")
                    + " cannot be counted under this cube");
        }
        return proposal;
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

    /** Returns these flags as they were given, but for any password in a URL. */
    private List<String> givenWords(String... flags) {
        return Arrays.stream(flags)
                .flatMap(flag -> spec.findOption(flag).originalStringValues().stream()
                        .flatMap(value -> Stream.of(flag, value.replaceAll("//[^/@]*@", "//"))))
                .toList();
    }

    private String loadCommand(Proposal proposal) {
        List<String> words = new ArrayList<>(List.of(
                "cubeforest",
                files.isEmpty() ? "ingest" : "load",
                "--cube",
                output == null ? "cube.yaml" : output.toString(),
                "--store",
                "store"));
        if (files.isEmpty()) {
            words.addAll(givenWords(
                    "--bootstrap-server", "--topic", "--kafka-config", "--registry", "--registry-config", "--schema"));
            return Wording.commandLine(words);
        }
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
