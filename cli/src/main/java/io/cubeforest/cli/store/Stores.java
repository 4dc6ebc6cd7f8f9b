package io.cubeforest.cli.store;

import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.cluster.shard.NodeDirectory;
import io.cubeforest.cluster.shard.Replica;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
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

    /** Runs a command on a single store, or on each replica of a node under the shard's heading. */
    static void forEach(Path store, PrintWriter out, Consumer<Path> command) {
        NodeDirectory node = new NodeDirectory(store);
        if (!node.exists()) {
            command.accept(store);
            return;
        }
        List<Replica> replicas = node.replicas();
        if (replicas.isEmpty()) {
            out.println("This node holds no complete shard.");
        }
        for (Replica replica : replicas) {
            out.println("Shard " + replica.shard().number() + ":");
            try {
                command.accept(replica.directory());
            } catch (CubeforestException e) {
                if (Files.exists(replica.directory())) {
                    throw e;
                }
                out.println("It has moved to another node meanwhile; run this there.");
            }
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
