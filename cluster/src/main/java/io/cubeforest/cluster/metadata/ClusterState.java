package io.cubeforest.cluster.metadata;

import io.cubeforest.progress.TopicIds;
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

/** All that has been announced up to some point of the bulletin. Each list is in the order of the log. */
public record ClusterState(
        List<Posted<GroupConfig>> charters,
        List<Posted<NodeReport>> reports,
        List<Posted<NodeAddress>> addresses,
        List<Posted<PartitionRead>> readings) {
    public static final ClusterState EMPTY = new ClusterState(List.of(), List.of(), List.of(), List.of());

    /** An announcement, with its key and its offset in the log. */
    public record Posted<T>(String key, long offset, T value) {}

    /**
     * One line of a group's status.
     *
     * @param node its address, or else its id; null if no node has the shard
     */
    public record Holding(
            int shard,
            @Nullable String node,
            boolean owner,
            String state,
            @Nullable Long lag,
            String detail) {}

    public Optional<GroupConfig> charter(String group) {
        return charters.stream()
                .map(Posted::value)
                .filter(charter -> charter.group().equals(group))
                .reduce((first, later) -> later.revision() > first.revision() ? later : first);
    }

    /**
     * Returns the id of the topic with which a group's history began, or the empty string if it has not begun. If the
     * brokers had no ids then, it is the first that they gave since.
     */
    public String firstTopicId(String group) {
        return Stream.concat(
                        charter(group).map(GroupConfig::topicId).stream(),
                        readings.stream()
                                .map(Posted::value)
                                .filter(reading -> reading.group().equals(group))
                                .map(PartitionRead::topicId))
                .reduce("", (first, later) -> first.isEmpty() || first.equals(TopicIds.NONE) ? later : first);
    }

    /** Returns the addresses of all nodes but those of groups that began with another topic of the same name. */
    public Set<String> addressesFor(String group) {
        String history = firstTopicId(group);
        Set<String> strangers = reports.stream()
                .map(Posted::value)
                .filter(report -> !TopicIds.match(firstTopicId(report.group()), history))
                .map(NodeReport::node)
                .collect(Collectors.toSet());
        return addresses.stream()
                .map(Posted::value)
                .filter(address -> !strangers.contains(address.node()))
                .map(NodeAddress::hostAndPort)
                .collect(Collectors.toSet());
    }

    public Optional<NodeAddress> addressOf(String node) {
        return addresses.stream()
                .map(Posted::value)
                .filter(address -> address.node().equals(node))
                .findFirst();
    }

    public List<NodeReport> reportsOf(String group) {
        return reports.stream()
                .map(Posted::value)
                .filter(report -> report.group().equals(group))
                .toList();
    }

    /** Returns the copies that a group's running owners are reading into. */
    public List<NodeReport.Copy> owned(String group, Instant now) {
        Map<Integer, NodeReport.Copy> latest = new TreeMap<>();
        reportsOf(group).stream()
                .filter(report -> report.isAlive(now))
                .flatMap(report -> report.copies().stream())
                .filter(NodeReport.Copy::owned)
                .forEach(copy -> latest.put(copy.shard(), copy));
        return List.copyOf(latest.values());
    }

    /** Says who holds each shard. A silent node is left out for the shards that another has taken over. */
    public List<Holding> holdings(String group, Instant now) {
        List<Holding> holdings = new ArrayList<>();
        List<NodeReport.Copy> owned = owned(group, now);
        for (int shard = 0; shard < charter(group).map(GroupConfig::shards).orElse(0); shard++) {
            int before = holdings.size();
            for (NodeReport report : reportsOf(group)) {
                report.copyOf(shard)
                        .filter(copy -> report.isAlive(now)
                                || owned.stream()
                                        .noneMatch(other -> other.shard() == copy.shard()
                                                && other.state() == NodeReport.State.READING))
                        .ifPresent(copy -> holdings.add(holding(report, copy, now)));
            }
            if (holdings.size() == before) {
                holdings.add(new Holding(shard, null, false, "no copy", null, ""));
            }
        }
        holdings.sort(Comparator.comparingInt(Holding::shard).thenComparing(holding -> !holding.owner()));
        return holdings;
    }

    private Holding holding(NodeReport report, NodeReport.Copy copy, Instant now) {
        String node = addressOf(report.node()).map(NodeAddress::hostAndPort).orElse(report.node());
        if (!report.isAlive(now)) {
            return new Holding(copy.shard(), node, false, report.running() ? "silent" : "stopped", null, "");
        }
        String state = copy.state() == NodeReport.State.READING && !copy.owned()
                ? "handing over"
                : copy.state().toString();
        boolean oldCube = copy.stored() != null && !copy.stored().currentCube();
        return new Holding(
                copy.shard(),
                node,
                copy.owned(),
                state,
                copy.lag().isPresent() ? copy.lag().getAsLong() : null,
                copy.detail().isEmpty() && oldCube ? "has yet to be rebuilt with the group's cube" : copy.detail());
    }
}
