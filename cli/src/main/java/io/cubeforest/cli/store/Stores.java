package io.cubeforest.cli.store;

import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import java.nio.file.Path;
import java.util.function.Function;

/** Looks at the store that a user has named. */
public final class Stores {
    private Stores() {}

    public static void require(Path store) {
        if (!StoreReader.exists(store)) {
            throw CubeforestException.invalid("there is no store in " + store
                    + ": its manifest is missing, or 'load' or 'ingest' has yet to make it");
        }
    }

    /** Asks the newest snapshot something. */
    public static <T> T read(Path store, Function<Snapshot, T> question) {
        require(store);
        try (StoreReader reader = StoreReader.open(store);
                Snapshot snapshot = reader.snapshot()) {
            return question.apply(snapshot);
        }
    }

    static String describe(Snapshot snapshot) {
        return "snapshot " + snapshot.id() + ", with " + Wording.count(snapshot.events()) + " events in "
                + size(snapshot);
    }

    static String size(Snapshot snapshot) {
        return Wording.counted(snapshot.segments(), "segment") + " of " + Wording.count(snapshot.bytes()) + " bytes";
    }
}
