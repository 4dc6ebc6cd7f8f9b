package io.cubeforest.cluster.metadata;

import io.cubeforest.cluster.metadata.NodeReport.ShardReport;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All that has been announced up to some point of the metadata log. Each list is in the order of the log. */
public record ClusterState(
        List<Announcement<GroupConfig>> configs,
        List<Announcement<NodeReport>> reports,
        List<Announcement<NodeAddress>> addresses,
        List<Announcement<PartitionRead>> partitionsRead) {
    public static final ClusterState EMPTY = new ClusterState(List.of(), List.of(), List.of(), List.of());

    /** An announcement, with its key and its offset in the log. */
    public record Announcement<T>(String key, long offset, T value) {}

    /**
     * One line of a group's status.
     *
     * @param node its address, or else its id; null if no node has the shard
     */
    public record ReplicaStatus(
            int shard,
            @Nullable String node,
            boolean owner,
            String state,
            @Nullable Long lag,
            String detail) {}

    public static <T> Stream<T> values(List<Announcement<T>> announcements) {
        return announcements.stream().map(Announcement::value);
    }

    public Optional<GroupConfig> config(String group) {
        return values(configs)
                .filter(config -> config.group().equals(group))
                .reduce((first, later) -> later.revision() > first.revision() ? later : first);
    }

    /**
     * Returns the id of the topic with which a group's history began, or the empty string if it has not begun. If the
     * brokers had no ids then, it is the first that they gave since.
     */
    public String firstTopicId(String group) {
        return Stream.concat(
                        config(group).map(GroupConfig::topicId).stream(),
                        values(partitionsRead)
                                .filter(read -> read.group().equals(group))
                                .map(PartitionRead::topicId))
                .reduce("", TopicSet::completed);
    }

    /** Returns the addresses of all nodes but those of groups that began with another topic of the same name. */
    public Set<String> addressesFor(String group) {
        String history = firstTopicId(group);
        Set<String> ofOtherTopics = values(reports)
                .filter(report -> !TopicSet.match(firstTopicId(report.group()), history))
                .map(NodeReport::node)
                .collect(Collectors.toSet());
        return values(addresses)
                .filter(address -> !ofOtherTopics.contains(address.node()))
                .map(NodeAddress::hostAndPort)
                .collect(Collectors.toSet());
    }

    public Optional<NodeAddress> addressOf(String node) {
        return values(addresses).filter(address -> address.node().equals(node)).findFirst();
    }

    public List<NodeReport> reportsOf(String group) {
        return values(reports).filter(report -> report.group().equals(group)).toList();
    }

    /** Returns the replicas that a group's running owners are reading into. */
    public List<ShardReport> owned(String group, Instant now) {
        Map<Integer, ShardReport> latest = new TreeMap<>();
        reportsOf(group).stream()
                .filter(report -> report.isAlive(now))
                .flatMap(report -> report.replicas().stream())
                .filter(ShardReport::owned)
                .forEach(replica -> latest.put(replica.shard(), replica));
        return List.copyOf(latest.values());
    }

    /** Says who holds each shard. A silent node is left out for the shards that another has taken over. */
    public List<ReplicaStatus> replicaStatuses(String group, Instant now) {
        List<ReplicaStatus> statuses = new ArrayList<>();
        List<ShardReport> owned = owned(group, now);
        for (int shard = 0; shard < config(group).map(GroupConfig::shards).orElse(0); shard++) {
            int before = statuses.size();
            for (NodeReport report : reportsOf(group)) {
                report.reportOn(shard)
                        .filter(replica -> report.isAlive(now)
                                || owned.stream()
                                        .noneMatch(other -> other.shard() == replica.shard()
                                                && other.state() == NodeReport.State.READING))
                        .ifPresent(replica -> statuses.add(status(report, replica, now)));
            }
            if (statuses.size() == before) {
                statuses.add(new ReplicaStatus(shard, null, false, "no copy", null, ""));
            }
        }
        statuses.sort(Comparator.comparingInt(ReplicaStatus::shard).thenComparing(status -> !status.owner()));
        return statuses;
    }

    private ReplicaStatus status(NodeReport report, ShardReport replica, Instant now) {
        String node = addressOf(report.node()).map(NodeAddress::hostAndPort).orElse(report.node());
        if (!report.isAlive(now)) {
            return new ReplicaStatus(replica.shard(), node, false, report.running() ? "silent" : "stopped", null, "");
        }
        String state = replica.state() == NodeReport.State.READING && !replica.owned()
                ? "handing over"
                : replica.state().toString();
        boolean oldCube = replica.stored() != null && !replica.stored().currentCube();
        return new ReplicaStatus(
                replica.shard(),
                node,
                replica.owned(),
                state,
                replica.lag().isPresent() ? replica.lag().getAsLong() : null,
                replica.detail().isEmpty() && oldCube
                        ? "has yet to be rebuilt with the group's cube"
                        : replica.detail());
    }
}
