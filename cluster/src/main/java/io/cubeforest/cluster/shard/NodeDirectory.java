package io.cubeforest.cluster.shard;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cubeforest.cluster.metadata.ClusterState;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.progress.Erasure;
import io.cubeforest.store.StoreReader;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Utils;

/** The directory that a node's two processes share. Ingest alone changes which replicas it holds. */
public record NodeDirectory(Path path) {

    /** Made at first use, since every command on a store asks whether it is a node's. */
    private static final class Json {
        static final ObjectMapper MAPPER =
                new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);
    }

    private static final String IDENTITY = "node.json";
    private static final String STATUS = "cluster.json";
    private static final String METADATA = "metadata.json";
    private static final String ERASURES = "erasure-*.json";
    private static final String NEXT_CUBE = "next-cube.yaml";
    private static final String DISCARDED = ".discarded";

    /** Which node this is, and of what. */
    public record Identity(String node, ShardGroup sharding) {}

    /** The whole group as this node's ingest last saw it, at a time in epoch milliseconds. */
    public record GroupStatus(
            long atMillis,
            boolean running,
            @JsonProperty("holdings") List<ClusterState.ReplicaStatus> replicas) {}

    private interface Change {
        void make() throws IOException;
    }

    public boolean exists() {
        return Files.isRegularFile(path.resolve(IDENTITY));
    }

    public Optional<Identity> identity() {
        return read(IDENTITY, Identity.class);
    }

    public Optional<GroupStatus> groupStatus() {
        return readUnsynced(STATUS, GroupStatus.class);
    }

    /** Returns the metadata log as this node's ingest last saw it, so that a command needs no way to Kafka. */
    public ClusterState clusterState() {
        return readUnsynced(METADATA, ClusterState.class).orElse(ClusterState.EMPTY);
    }

    private <T> Optional<T> readUnsynced(String file, Class<T> type) {
        try {
            return read(file, type);
        } catch (CubeforestException tornByPowerCut) {
            return Optional.empty();
        }
    }

    public List<Replica> replicas() {
        return Replica.in(path);
    }

    /** Lists the copies of shards that are not replicas: those being made, and those set aside. */
    public List<Path> otherCopies() {
        try (Stream<Path> entries = Files.list(path)) {
            return entries.filter(entry -> entry.getFileName().toString().startsWith("shard-")
                            && Replica.at(entry).isEmpty())
                    .sorted()
                    .toList();
        } catch (IOException e) {
            throw failure("list the copies", e);
        }
    }

    /** Refuses a directory that is an ordinary store, or a node of anything else. */
    public void requireFitFor(String topic, String group) {
        if (StoreReader.exists(path) || Files.isRegularFile(path)) {
            throw CubeforestException.invalid(
                    path + " is a single store or a file; give a cluster's node a directory of its own");
        }
        identity()
                .map(Identity::sharding)
                .filter(own -> !own.topic().equals(topic) || !own.group().equals(group))
                .ifPresent(own -> {
                    throw CubeforestException.invalid(
                            "%s is a node of the group '%s' on the topic '%s', not of '%s' on '%s'"
                                    .formatted(path, own.group(), own.topic(), group, topic));
                });
    }

    /** Asks ingest, now or when it next runs, to make this the cube of the whole group. */
    public void proposeCube(Cube cube) {
        change(
                "write " + NEXT_CUBE,
                () -> replace(NEXT_CUBE, CubeFile.format(cube).getBytes(UTF_8), true));
    }

    /** Hands over the cube that a rebuild has left, if any, and then forgets it. */
    void takeProposedCube(Consumer<Cube> taker) {
        Path file = path.resolve(NEXT_CUBE);
        if (Files.exists(file)) {
            taker.accept(CubeFile.read(file));
            change("delete " + NEXT_CUBE, () -> Files.delete(file));
        }
    }

    /** Asks ingest, now or when it next runs, to have every replica make an erasure. */
    public void proposeErasure(Erasure erasure) {
        String file = ERASURES.replace("*", erasure.id().toString());
        change("write " + file, () -> replace(file, Json.MAPPER.writeValueAsBytes(erasure), true));
    }

    /** Hands over each erasure that has been proposed, and then forgets it. */
    void takeProposedErasures(Consumer<Erasure> taker) {
        change("pass on an erasure", () -> {
            try (DirectoryStream<Path> files = Files.newDirectoryStream(path, ERASURES)) {
                for (Path file : files) {
                    taker.accept(Json.MAPPER.readValue(Files.readAllBytes(file), Erasure.class));
                    Files.delete(file);
                }
            }
        });
    }

    /** Keeps other ingest processes out, until the result is closed. */
    FileChannel lock() {
        try {
            Files.createDirectories(path);
            FileChannel channel =
                    FileChannel.open(path.resolve("node.lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            if (!tryLock(channel)) {
                channel.close();
                throw new CubeforestException(
                        Kind.UNAVAILABLE, "another ingest is running on " + path + "; stop it first");
            }
            return channel;
        } catch (IOException e) {
            throw failure("lock the node", e);
        }
    }

    /** Returns the node's id, which is made on first use, and finishes any deletion that a crash cut short. */
    String register(ShardGroup sharding) {
        Identity identity = identity()
                .orElseGet(() ->
                        new Identity("node-" + UUID.randomUUID().toString().substring(24), sharding));
        if (identity.sharding().shards() != sharding.shards()) {
            throw CubeforestException.invalid("%s holds a node of %d shards, not %d"
                    .formatted(path, identity.sharding().shards(), sharding.shards()));
        }
        change("write " + IDENTITY, () -> {
            replace(IDENTITY, Json.MAPPER.writeValueAsBytes(identity), true);
            try (DirectoryStream<Path> leftovers = Files.newDirectoryStream(path, "shard-*" + DISCARDED)) {
                for (Path leftover : leftovers) {
                    Utils.delete(leftover.toFile());
                }
            }
        });
        return identity.node();
    }

    void writeClusterState(ClusterState cluster) {
        change("write " + METADATA, () -> replace(METADATA, Json.MAPPER.writeValueAsBytes(cluster), false));
    }

    void writeGroupStatus(GroupStatus status) {
        change("write " + STATUS, () -> replace(STATUS, Json.MAPPER.writeValueAsBytes(status), false));
    }

    /** Returns where a replica is made before it is known to be sound. */
    Path incoming(Shard shard) {
        return path.resolve(shard.label() + ".incoming");
    }

    /** Returns where a sound replica catches up, out of the routers' sight. */
    Path catchingUp(Shard shard) {
        return path.resolve(shard.label() + ".catching-up");
    }

    void move(Path from, Path to) {
        change("rename " + from.getFileName(), () -> {
            Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
            Utils.flushDir(path);
        });
    }

    /** Renames a store first, so that half of one is never taken for a replica. */
    void discard(Path store) {
        if (Files.exists(store)) {
            Path renamed = path.resolve(store.getFileName() + "." + UUID.randomUUID() + DISCARDED);
            move(store, renamed);
            change("delete " + store.getFileName(), () -> Utils.delete(renamed.toFile()));
        }
    }

    private static boolean tryLock(FileChannel channel) throws IOException {
        try {
            return channel.tryLock() != null;
        } catch (OverlappingFileLockException heldByThisProcess) {
            return false;
        }
    }

    private <T> Optional<T> read(String file, Class<T> type) {
        try {
            return Files.isRegularFile(path.resolve(file))
                    ? Optional.of(Json.MAPPER.readValue(Files.readAllBytes(path.resolve(file)), type))
                    : Optional.empty();
        } catch (IOException e) {
            throw failure("read " + file, e);
        }
    }

    private void replace(String file, byte[] bytes, boolean durably) throws IOException {
        Path next = Files.write(path.resolve(file + ".next"), bytes);
        if (durably) {
            try (FileChannel channel = FileChannel.open(next, StandardOpenOption.WRITE)) {
                channel.force(true);
            }
        }
        Files.move(next, path.resolve(file), StandardCopyOption.ATOMIC_MOVE);
        if (durably) {
            Utils.flushDir(path);
        }
    }

    private void change(String action, Change change) {
        try {
            change.make();
        } catch (IOException e) {
            throw failure(action, e);
        }
    }

    private CubeforestException failure(String action, IOException cause) {
        return new CubeforestException(Kind.IO, "cannot %s in %s: %s".formatted(action, path, cause), cause);
    }
}
