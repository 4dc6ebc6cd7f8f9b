package io.cubeforest.cli.ingest;

import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.store.Derive;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import picocli.CommandLine.Model.CommandSpec;

/** Tells an operator whose cube file differs from the store's cube how they differ, and which rebuild to run. */
final class CubeChange {
    private static final List<String> SOURCE_FLAGS =
            List.of("--bootstrap-server", "--topic", "--kafka-config", "--registry", "--registry-config", "--schema");

    private static final Pattern USER_INFO = Pattern.compile("://[^/]*@");

    private CubeChange() {}

    /** Throws if the store would refuse the cube. The command that it shows has the source flags of {@code spec}. */
    static void refuse(Path store, Cube cube, Path cubeFile, CommandSpec spec) {
        if (!StoreReader.exists(store)) {
            return;
        }
        try (StoreReader reader = StoreReader.open(store);
                Snapshot snapshot = reader.snapshot()) {
            List<String> differences = CubeFile.differences(snapshot.cube(), cube);
            if (differences.isEmpty()
                    || (snapshot.segments() == 0 && snapshot.progress().rejected() == 0)) {
                return;
            }
            List<String> words = new ArrayList<>(
                    List.of("cubeforest", "rebuild", "--cube", cubeFile.toString(), "--store", store.toString()));
            words.addAll(Derive.isPossible(snapshot, cube) ? List.of("--from-store") : sourceFlags(spec));
            throw CubeforestException.invalid(
                    "%s (+) differs from the cube of the store in %s (-):\n%s\nUse the store's cube, or rebuild the store with this one while queries go on:\n  %s"
                            .formatted(cubeFile, store, String.join("\n", differences), Wording.commandLine(words)));
        }
    }

    private static List<String> sourceFlags(CommandSpec spec) {
        List<String> words = new ArrayList<>();
        for (String flag : SOURCE_FLAGS) {

            for (String value : spec.findOption(flag).originalStringValues()) {
                words.add(flag);
                words.add(USER_INFO.matcher(value).replaceAll("://USER:PASSWORD@"));
            }
        }
        return words;
    }
}
