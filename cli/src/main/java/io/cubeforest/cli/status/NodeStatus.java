package io.cubeforest.cli.status;

import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.cluster.metadata.ClusterState;
import io.cubeforest.cluster.shard.NodeDirectory;
import io.cubeforest.cluster.shard.Replica;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.service.status.Status;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What {@code status} says of a node: who holds each of the group's shards, as the node's ingest last saw it, and the
 * status of each copy that is here. The components are the keys of the JSON.
 *
 * @param ageSeconds of {@code shards}, or null if ingest has never looked
 */
record NodeStatus(
        String node,
        String group,
        String topic,
        int shardCount,
        boolean ingestRunning,
        @Nullable Long ageSeconds,
        List<ClusterState.Holding> shards,
        List<Here> copies) {
    private static final long SILENCE_SECONDS = 10;

    /** A copy in this node's directory. */
    record Here(int shard, String directory, Status status) {}

    static NodeStatus of(NodeDirectory directory, Function<Path, Status> statusOf) {
        List<Here> copies = new ArrayList<>();
        for (Replica copy : directory.copies()) {
            try {
                copies.add(
                        new Here(copy.shard().number(), copy.directory().toString(), statusOf.apply(copy.directory())));
            } catch (CubeforestException e) {
                // A copy may move to another node at any moment.
                if (Files.exists(copy.directory())) {
                    throw e;
                }
            }
        }
        NodeDirectory.Identity identity = directory.identity().orElseThrow();
        Optional<NodeDirectory.Seen> seen = directory.seen();
        Optional<Long> age = seen.map(last -> Math.max(0, System.currentTimeMillis() - last.atMillis()) / 1000);
        return new NodeStatus(
                identity.node(),
                identity.sharding().group(),
                identity.sharding().topic(),
                identity.sharding().shards(),
                seen.filter(NodeDirectory.Seen::running).isPresent() && age.orElseThrow() < SILENCE_SECONDS,
                age.orElse(null),
                seen.map(NodeDirectory.Seen::holdings).orElse(List.of()),
                copies);
    }

    List<String> lines(boolean askedKafka) {
        List<String> lines = new ArrayList<>();
        lines.add("%s of the group '%s', which has %d shards of '%s'".formatted(node, group, shardCount, topic));
        if (!ingestRunning) {
            lines.add("Ingest does not run here"
                    + (ageSeconds == null ? "." : ", so this table is " + ageSeconds + " s old."));
        }
        int width = shards.stream()
                .mapToInt(shard -> Objects.toString(shard.node(), "").length())
                .reduce(4, Math::max);
        String row = "%5s  %-" + width + "s  %-12s  %11s";
        lines.add("");
        lines.add(row.formatted("shard", "node", "state", "lag"));
        for (ClusterState.Holding shard : shards) {
            String lag = shard.lag() == null ? "-" : Wording.count(shard.lag());
            lines.add(row.formatted(shard.shard(), Objects.toString(shard.node(), "-"), shard.state(), lag));
            shard.detail().lines().forEach(line -> lines.add("       " + line));
        }
        for (Here copy : copies) {
            lines.add("");
            lines.add("Shard %d, in %s".formatted(copy.shard(), copy.directory()));
            StatusText.lines(copy.status(), askedKafka).forEach(line -> lines.add(line.isEmpty() ? line : "  " + line));
        }
        return lines;
    }
}
