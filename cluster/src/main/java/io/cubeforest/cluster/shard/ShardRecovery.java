package io.cubeforest.cluster.shard;

import io.cubeforest.cluster.metadata.ClusterState;
import io.cubeforest.cluster.metadata.GroupConfig;
import io.cubeforest.cluster.metadata.NodeAddress;
import io.cubeforest.cluster.metadata.NodeReport;
import io.cubeforest.cluster.metadata.PartitionRead;
import io.cubeforest.cluster.metadata.TopicSet;
import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.ingest.consumer.Ingest;
import io.cubeforest.ingest.consumer.IngestListener;
import io.cubeforest.ingest.consumer.IngestSettings;
import io.cubeforest.progress.Gap;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.store.Backup;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import io.cubeforest.store.StoreWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gets a store from which a shard can go on, trying each source in turn. */
final class ShardRecovery {
    private static final Logger LOG = LoggerFactory.getLogger(ShardRecovery.class);

    /** A store that exists somewhere, and what fetches it here and returns its directory. */
    private record Source(String name, Age age, NodeReport.Stored stored, Supplier<Path> fetch) {}

    private enum Age {
        /** Its node is reading into it, so it is as complete as any. */
        CURRENT,
        IDLE,
        BACKUP
    }

    private final NodeContext node;
    private final Shard shard;
    private final GroupTopics topics;
    private final BooleanSupplier wanted;
    private final GroupConfig config;
    private final Cube groupCube;
    private final Map<Integer, Long> starts;
    private final CompactionCheck compaction;
    private final Set<String> refusals = new LinkedHashSet<>();

    ShardRecovery(NodeContext node, Shard shard, GroupTopics topics, BooleanSupplier wanted) {
        this.node = node;
        this.shard = shard;
        this.topics = topics;
        this.wanted = wanted;
        this.config = node.config();
        this.groupCube = config.cube();
        this.starts = LogStartOffsets.of(node.clients(), topics);
        this.compaction = new CompactionCheck(node, shard, topics, wanted);
    }

    /**
     * Returns one of the node's own replicas, or else a store in {@link NodeDirectory#catchingUp}.
     *
     * @param acceptGaps whether the most advanced source will do if the topic cannot complete any
     * @param damaged replicas of this node's to pass over
     */
    Path obtain(boolean acceptGaps, Set<Path> damaged) {
        List<Source> sources = new ArrayList<>();
        node.directory().replicas().stream()
                .filter(replica -> replica.shard().equals(shard))
                .forEach(replica -> addOwn(sources, replica.directory()));
        if (StoreReader.exists(node.directory().catchingUp(shard))) {
            addOwn(sources, node.directory().catchingUp(shard));
        }
        damaged.forEach(path -> refusals.add(path + ": it is damaged"));
        sources.removeIf(own -> damaged.contains(own.fetch().get()));
        sources.addAll(mostAdvancedFirst(peers()));
        sources.addAll(mostAdvancedFirst(backups()));
        sources.sort(Comparator.comparing(source -> !source.stored().currentCube()));
        List<Source> incomplete = new ArrayList<>();
        for (Source source : sources) {
            Optional<String> loss = loss(
                            source.stored().topicId(), source.stored().offsets())
                    .or(() -> compactedAway(source).stream().map(Gap::reason).findFirst());
            loss.ifPresent(reason -> {
                refusals.add(source.name() + ": " + reason);
                incomplete.add(source);
            });
            Optional<Path> store = loss.isEmpty() ? tryFetch(source) : Optional.empty();
            if (store.isPresent()) {
                return store.get();
            }
        }
        Optional<String> loss = lossInReplay();
        if (loss.isPresent() && !acceptGaps) {
            refusals.add("a replay: " + loss.get());
            throw new CubeforestException(
                    Kind.CONFLICT,
                    "no source is complete:\n  %s\n%s"
                            .formatted(
                                    String.join("\n  ", refusals),
                                    "Start a node that has a copy, give --restore-from, or start once with --accept-gaps to go on without those events."));
        }
        if (loss.isPresent()) {
            for (Source source : mostAdvancedFirst(incomplete)) {
                List<Gap> gaps = compactedAway(source);
                Optional<Path> store = tryFetch(source);
                if (store.isPresent()) {
                    accept(gaps, store.get());
                    return store.get();
                }
            }
        }
        LOG.info("{}: replaying the topic", shard);
        return install(directory -> createEmpty(directory, acceptGaps, loss));
    }

    private List<Gap> compactedAway(Source source) {
        NodeReport.Stored stored = source.stored();
        return source.age() == Age.CURRENT || !(stored.topicId().isEmpty() || topics.matches(stored.topicId()))
                ? List.of()
                : compaction.gaps(stored.offsets(), source.age() == Age.BACKUP);
    }

    /** Records gaps that reading would not notice. */
    private void accept(List<Gap> gaps, Path directory) {
        for (Gap gap : gaps) {
            try (StoreWriter store = StoreWriter.open(directory)) {
                if (!store.progress().gaps().contains(gap)) {
                    LOG.warn("{}: accepted a gap: {}", shard, gap.reason());
                    store.commit(store.progress().plusGap(gap));
                }
            }
        }
    }

    private Optional<Path> tryFetch(Source source) {
        try {
            Path store = source.fetch().get();
            LOG.info("{}: going on from {}", shard, source.name());
            return Optional.of(store);
        } catch (CubeforestException e) {
            if (!wanted.getAsBoolean()) {
                throw e;
            }
            LOG.info("{}: cannot use {}: {}", shard, source.name(), e.getMessage());
            refusals.add(source.name() + ": " + e.getMessage());
            return Optional.empty();
        }
    }

    private void addOwn(List<Source> sources, Path directory) {
        inspect(directory)
                .ifPresent(stored -> sources.add(new Source(directory.toString(), Age.IDLE, stored, () -> directory)));
    }

    private List<Source> peers() {
        ClusterState cluster = node.clusterState();
        List<Source> peers = new ArrayList<>();
        for (ClusterState.Announcement<NodeReport> posted : cluster.reports()) {
            NodeReport report = posted.value();
            Optional<NodeReport.Stored> stored = report.reportOn(shard.number()).map(NodeReport.ShardReport::stored);
            if (report.node().equals(node.id()) || report.shards() != shard.of() || stored.isEmpty()) {
                continue;
            }
            boolean ownGroup = report.group().equals(config.group());
            Optional<NodeAddress> address = cluster.addressOf(report.node());
            if (address.isEmpty() && ownGroup) {
                refusals.add("the copy on " + report.node() + ": serve does not run there");
            } else if (address.isPresent()
                    && (ownGroup || (stored.get().currentCube() && isCompatible(cluster, report.group())))) {
                String at = address.get().hostAndPort();
                boolean reading = report.isAlive(Instant.now())
                        && report.reportOn(shard.number()).orElseThrow().state() == NodeReport.State.READING;
                peers.add(new Source(
                        "the copy on " + at,
                        reading ? Age.CURRENT : Age.IDLE,
                        stored.get(),
                        () -> install(directory -> ReplicaFetcher.fetch(
                                node.settings().security(), at, stored.get().name(), directory, wanted))));
            }
        }
        return peers;
    }

    private boolean isCompatible(ClusterState cluster, String group) {
        String history = cluster.firstTopicId(config.group());
        return TopicSet.match(cluster.firstTopicId(group), history.isEmpty() ? topics.id() : history)
                && cluster.config(group)
                        .map(GroupConfig::cube)
                        .filter(cube ->
                                GroupConfigs.differences(cube, groupCube).isEmpty())
                        .isPresent();
    }

    private List<Source> backups() {
        Path parent = node.settings().backups();
        List<Source> backups = new ArrayList<>();
        for (Replica backup : parent == null ? List.<Replica>of() : Replica.in(parent)) {
            Optional<NodeReport.Stored> stored =
                    backup.shard().equals(shard) ? inspect(backup.directory()) : Optional.empty();
            stored.ifPresent(found -> backups.add(new Source(
                    "the backup " + backup.directory(),
                    Age.BACKUP,
                    found,
                    () -> install(directory -> {
                        try (StoreReader reader = StoreReader.open(backup.directory());
                                Snapshot snapshot = reader.snapshot()) {
                            Backup.copy(snapshot, directory);
                        }
                    }))));
        }
        return backups;
    }

    private Optional<NodeReport.Stored> inspect(Path directory) {
        try {
            return Optional.of(
                    ReplicaSummary.of(directory).requireOf(shard, topics.set()).stored(groupCube, topics.set()));
        } catch (CubeforestException e) {
            refusals.add(directory + ": " + e.getMessage());
            return Optional.empty();
        }
    }

    /** Says why the topic cannot complete a store that has reached these offsets. */
    private Optional<String> loss(String topicId, Map<Integer, Long> offsets) {
        if (!topicId.isEmpty() && !topics.matches(topicId)) {
            return Optional.of("the topic was deleted and made again");
        }
        for (TopicPartition partition : topics.partitions(shard)) {
            long reached = offsets.getOrDefault(topics.number(partition), 0L);
            long start = starts.getOrDefault(topics.number(partition), 0L);
            if (reached < start) {
                return Optional.of("offsets %d to %d of %s are no longer in the topic"
                        .formatted(reached, start - 1, topics.describe(partition)));
            }
        }
        return Optional.empty();
    }

    private Optional<String> lossInReplay() {
        ClusterState cluster = node.clusterState();
        Set<Integer> readBefore = ClusterState.values(cluster.partitionsRead())
                .filter(read -> topics.matches(read.topicId()) && shard.has(TopicSet.partitionOf(read.partition())))
                .map(PartitionRead::partition)
                .collect(Collectors.toSet());
        // With a key, only each key's last record counts, and compaction keeps that.
        if (!readBefore.isEmpty()
                && groupCube.source().key().isEmpty()
                && compaction.compacted().stream().map(topics::number).anyMatch(readBefore::contains)) {
            return Optional.of("the topic is compacted, so it may have lost records that other copies have counted");
        }
        return loss(cluster.firstTopicId(config.group()), config.starts());
    }

    /** Makes an empty store at the topic's start, which retention may have moved since it was looked at. */
    private void createEmpty(Path directory, boolean acceptGaps, Optional<String> loss) {
        Cube cube = node.cubeFor(groupCube);
        new Ingest(
                        node.clients(),
                        shard.range(topics.set().names()).until(Map.of()),
                        new Ingest.Sink(
                                () -> StoreWriter.open(directory, cube),
                                node.settings().decoder()),
                        IngestSettings.replay(1),
                        new IngestListener() {})
                .run();
        try (StoreWriter store = StoreWriter.open(directory, cube)) {
            Progress progress = store.progress();
            for (Position at : store.progress().positions()) {
                long expected = config.starts().getOrDefault(topics.set().number(at.topic(), at.partition()), 0L);
                if (at.nextOffset() > expected) {
                    progress = progress.plusGap(new Gap(
                            at.topic(),
                            at.partition(),
                            expected,
                            at.nextOffset(),
                            "offsets %d to %d were removed before the shard was replayed"
                                    .formatted(expected, at.nextOffset() - 1)));
                }
            }
            if (progress.gaps().isEmpty() && loss.isPresent()) {
                progress = progress.plusGap(new Gap(topics.set().names().get(0), shard.number(), 0, 0, loss.get()));
            }
            if (!progress.gaps().isEmpty() && !acceptGaps) {
                throw new CubeforestException(
                        Kind.CONFLICT, progress.gaps().get(0).reason());
            }
            progress.gaps()
                    .forEach(gap ->
                            LOG.warn("{}: accepted a gap in partition {}: {}", shard, gap.partition(), gap.reason()));
            store.commit(progress);
        }
    }

    private Path install(Consumer<Path> maker) {
        NodeDirectory directory = node.directory();
        Path incoming = directory.incoming(shard);
        try {
            directory.discard(incoming);
            maker.accept(incoming);
            ReplicaSummary.of(incoming).requireOf(shard, topics.set());
            directory.discard(directory.catchingUp(shard));
            directory.move(incoming, directory.catchingUp(shard));
            return directory.catchingUp(shard);
        } finally {
            directory.discard(incoming);
        }
    }

    private static List<Source> mostAdvancedFirst(List<Source> sources) {
        return sources.stream()
                .sorted(Comparator.comparing(source -> -source.stored().offsetsSum()))
                .toList();
    }
}
