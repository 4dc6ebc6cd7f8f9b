package io.cubeforest.cluster.shard;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.store.StoreReader;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A complete copy of a shard. It gets a name of this form only once it has caught up, and the name is never used again,
 * so whoever lists a directory needs no other sign that a replica may be served.
 */
public record Replica(Shard shard, Path directory) {
    private static final Pattern NAME = Pattern.compile("shard-(\\d{1,3})-of-([1-9]\\d{0,2})\\.[0-9a-f]{8}");

    /** Lists the replicas in a node's directory or in a directory of backups, by shard. */
    public static List<Replica> in(Path parent) {
        List<Replica> replicas = new ArrayList<>();
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(parent)) {
            entries.forEach(entry -> at(entry).ifPresent(replicas::add));
        } catch (NoSuchFileException expected) {
            // There are none yet.
        } catch (IOException e) {
            throw new CubeforestException(Kind.IO, "cannot list " + parent + ": " + e, e);
        }
        replicas.sort(Comparator.comparing((Replica replica) -> replica.shard().number())
                .thenComparing(Replica::directory));
        return replicas;
    }

    /** Returns the replica that a directory is, if it is one. */
    public static Optional<Replica> at(Path directory) {
        Path absolute = directory.toAbsolutePath().normalize();
        Matcher name = NAME.matcher(String.valueOf(absolute.getFileName()));
        return name.matches() && StoreReader.exists(directory)
                ? Optional.of(new Replica(
                        new Shard(Integer.parseInt(name.group(1)), Integer.parseInt(name.group(2))), directory))
                : Optional.empty();
    }

    /** Returns a place for a new replica. */
    public static Replica fresh(Shard shard, Path parent) {
        return new Replica(
                shard,
                parent.resolve(
                        shard.label() + "." + UUID.randomUUID().toString().substring(0, 8)));
    }

    public String name() {
        return directory.getFileName().toString();
    }
}
