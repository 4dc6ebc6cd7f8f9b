package io.cubeforest.cli.files;

import io.cubeforest.cli.options.Subcommand;
import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.cluster.shard.NodeReplicas;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.files.BadRows;
import io.cubeforest.files.InputTables;
import io.cubeforest.files.load.Loader;
import io.cubeforest.internal.text.Escapes;
import io.cubeforest.store.Derive;
import java.nio.file.Path;
import java.time.Clock;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "load",
        description = "Puts files straight into a store, all or nothing.",
        footer = {"", "Example:", "  cubeforest load --cube cube.yaml --store store exports/*.csv.gz"})
public final class LoadCommand extends Subcommand implements Runnable {

    @Option(names = "--cube", required = true, paramLabel = "FILE", description = "The cube file.")
    private Path cubeFile = Path.of("");

    @Option(names = "--store", required = true, paramLabel = "DIR", description = "The store, which is made if needed.")
    private Path store = Path.of("");

    @Option(names = "--force", description = "Count a file although its content was loaded before.")
    private boolean force;

    @Mixin
    private InputOptions input = new InputOptions();

    @Override
    public void run() {
        NodeReplicas.requireSingle(store, "send files to its topic with 'publish'");
        Cube cube = CubeFile.read(cubeFile);
        String summary;
        try (BadRows badRows = input.openBadRows();
                FileProgress progress = new FileProgress(err());
                InputTables tables = input.openTables(cube, progress)) {
            Loader.Loaded loaded = Loader.load(cube, tables, store, badRows, force);
            summary = "loaded %s from %s as snapshot %d%s"
                            .formatted(
                                    Wording.counted(loaded.events(), "event"),
                                    Wording.counted(input.fileCount(), "file"),
                                    loaded.snapshot(),
                                    Wording.removed(loaded.removed())
                                            + Wording.leftOut(loaded.leftOut())
                                            + input.summary(badRows))
                    + expired(loaded, cube);
        }
        out().println(Escapes.printable(summary));
        try {
            Derive.retention(store, Clock.systemUTC(), (read, all) -> {});
        } catch (CubeforestException e) {
            err().println(Escapes.printable(
                    "the load is complete, but expired days keep their space for now: " + e.getMessage()));
        }
    }

    private static String expired(Loader.Loaded loaded, Cube cube) {
        return loaded.expired() == 0
                ? ""
                : "; dropped %s of them as past the cube's retention of %dd"
                        .formatted(
                                Wording.count(loaded.expired()),
                                cube.retentionDays().orElseThrow());
    }
}
