package io.cubeforest.cli.files;

import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.cluster.shard.NodeReplicas;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.files.BadRows;
import io.cubeforest.files.InputTables;
import io.cubeforest.files.load.Loader;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.internal.text.Escapes;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "load",
        description = "Puts files straight into a store, all or nothing.",
        footer = {"", "Example:", "  cubeforest load --cube cube.yaml --store store exports/*.csv.gz"})
public final class LoadCommand implements Runnable {
    @Spec
    private CommandSpec spec = CommandSpec.create();

    @Option(names = "--cube", required = true, paramLabel = "FILE", description = "The cube file.")
    private Path cubeFile = Path.of("");

    @Option(names = "--store", required = true, paramLabel = "DIR", description = "The store, which is made if needed.")
    private Path store = Path.of("");

    @Option(names = "--force", description = "Count a file although its content was loaded before.")
    private boolean force;

    @Mixin
    private BadRowsOption badRowsOption = new BadRowsOption();

    @Mixin
    private FileOptions options = new FileOptions();

    @Parameters(arity = "1..*", paramLabel = "FILE", description = FileOptions.FILES)
    private List<Path> files = List.of();

    @Override
    public void run() {
        NodeReplicas.requireSingle(store, "send files to its topic with 'publish'");
        Cube cube = CubeFile.read(cubeFile);
        String summary;
        try (BadRows badRows = badRowsOption.open();
                FileProgress progress = new FileProgress(spec.commandLine().getErr());
                InputTables tables = InputTables.open(files, Fields.of(cube), options.read(), progress)) {
            Loader.Loaded loaded = Loader.load(cube, tables, store, badRows, force);
            summary = "loaded %s from %s as snapshot %d%s"
                    .formatted(
                            Wording.counted(loaded.events(), "event"),
                            Wording.counted(files.size(), "file"),
                            loaded.snapshot(),
                            badRowsOption.summary(badRows));
        }
        spec.commandLine().getOut().println(Escapes.printable(summary));
    }
}
