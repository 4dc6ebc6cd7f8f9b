package io.cubeforest.ingest.prepare;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.ingest.kafka.TopicAdmin;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Checks that the tables' topics keep their rows. */
final class TableTopics {
    private static final Logger LOG = LoggerFactory.getLogger(TableTopics.class);

    private TableTopics() {}

    static List<Topic> require(TopicAdmin topics, PrepareConfig config) {
        List<Topic> found = new ArrayList<>();
        for (String name : config.tableTopics()) {
            found.add(topics.require(name));
            String policy = topics.setting(name, "cleanup.policy").orElse("");
            if (!policy.contains("compact")) {
                throw CubeforestException.invalid("the table '" + name
                        + "' is not a compacted topic, so its rows would expire; give it cleanup.policy=compact");
            }
            if (policy.contains("delete") && hasRetention(topics, name)) {
                expires(config, name, policy);
            } else if (policy.contains("delete")) {
                LOG.warn(
                        "the table '{}' has cleanup.policy={}, so its rows will expire if it or its brokers are given"
                                + " a retention; give it cleanup.policy=compact",
                        name,
                        policy);
            }
        }
        return found;
    }

    private static boolean hasRetention(TopicAdmin topics, String name) {
        return Stream.of("retention.ms", "retention.bytes")
                .flatMap(key -> topics.setting(name, key).stream())
                .map(Long::parseLong)
                .anyMatch(limit -> limit >= 0 && limit < Long.MAX_VALUE);
    }

    /** An event whose row has expired is a dead letter, which can be mended, unless it is kept with nulls. */
    private static void expires(PrepareConfig config, String name, String policy) {
        String message = "the table '%s' has cleanup.policy=%s, so its rows expire and their events would be %s;"
                + " give it cleanup.policy=compact";
        if (config.tables.stream().anyMatch(table -> table.topic().equals(name) && table.keepsUnknown())) {
            throw CubeforestException.invalid(message.formatted(name, policy, "counted with nulls"));
        }
        LOG.warn("{}", message.formatted(name, policy, "dead letters"));
    }
}
