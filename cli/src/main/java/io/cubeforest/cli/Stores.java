package io.cubeforest.cli;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.Function;

/** Looks at the store that a user has named. */
final class Stores {
    private Stores() {}

    /** Asks the newest snapshot something. */
    static <T> T read(Path store, Function<Snapshot, T> question) {
        if (!StoreReader.exists(store)) {
            throw CubeforestException.invalid("there is no store in " + store + ": its manifest is missing");
        }
        try (StoreReader reader = StoreReader.open(store);
                Snapshot snapshot = reader.snapshot()) {
            return question.apply(snapshot);
        }
    }

    static String describe(Snapshot snapshot) {
        return String.format(
                Locale.ROOT,
                "snapshot %d, with %,d events in %d segment%s of %,d bytes",
                snapshot.id(),
                snapshot.events(),
                snapshot.segments(),
                snapshot.segments() == 1 ? "" : "s",
                snapshot.bytes());
    }
}
