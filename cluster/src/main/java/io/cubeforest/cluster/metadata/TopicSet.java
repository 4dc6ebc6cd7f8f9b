package io.cubeforest.cluster.metadata;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.progress.TopicIds;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The topics that a group reads, in the order of their names. Announcements treat them as one topic: its name and its id
 * are theirs with commas between, and its partitions are theirs, numbered in one row. A set of one is just that topic.
 */
public record TopicSet(List<String> names) {
    /** How many numbers each topic has for its partitions. */
    private static final int PARTITIONS_MAX = 1_000_000;

    private static final int TOPICS_MAX = 1000;

    public TopicSet {
        names = names.stream().distinct().sorted().toList();
        if (names.size() > TOPICS_MAX) {
            throw CubeforestException.invalid("a cluster reads at most " + TOPICS_MAX + " topics");
        }
    }

    /** Returns the set whose {@link #name} this is. */
    public static TopicSet named(String name) {
        return new TopicSet(List.of(name.split(",", -1)));
    }

    public String name() {
        return String.join(",", names);
    }

    /** Returns how the names of the cluster's own topics start. Groups stand in for each other only if they share it. */
    public String stem() {
        return names.size() == 1
                ? name()
                : names.get(0) + ".and-"
                        + UUID.nameUUIDFromBytes(name().getBytes(UTF_8))
                                .toString()
                                .substring(0, 8);
    }

    /** Returns a partition's number in the row. */
    public int number(String topic, int partition) {
        return names.indexOf(topic) * PARTITIONS_MAX + partition;
    }

    /** Returns the partition within its own topic that has a number in the row. */
    public static int partitionOf(int number) {
        return number % PARTITIONS_MAX;
    }

    /** Returns the set's id from each topic's, of which an unknown one is empty. It is empty if all are. */
    public String id(Function<String, String> idOfTopic) {
        return joined(names.stream().map(idOfTopic).toList());
    }

    /** Tells whether two ids may be of one set of topics. A topic of several whose id is unknown says nothing against it. */
    public static boolean match(String one, String other) {
        List<String> ones = parts(one);
        List<String> others = parts(other);
        if (ones.size() == 1 || ones.size() != others.size()) {
            return TopicIds.match(one, other);
        }
        return IntStream.range(0, ones.size())
                .allMatch(i ->
                        ones.get(i).isEmpty() || others.get(i).isEmpty() || TopicIds.match(ones.get(i), others.get(i)));
    }

    /** Returns an id with what it lacks taken from a later one. */
    static String completed(String first, String later) {
        List<String> firsts = parts(first);
        List<String> laters = parts(later);
        if (firsts.size() != laters.size()) {
            return first.isEmpty() ? later : first;
        }
        return joined(IntStream.range(0, firsts.size())
                .mapToObj(i -> firsts.get(i).isEmpty()
                                || (firsts.get(i).equals(TopicIds.NONE)
                                        && !laters.get(i).isEmpty())
                        ? laters.get(i)
                        : firsts.get(i))
                .toList());
    }

    private static List<String> parts(String id) {
        return List.of(id.split(",", -1));
    }

    private static String joined(List<String> ids) {
        return ids.stream().allMatch(String::isEmpty) ? "" : String.join(",", ids);
    }
}
