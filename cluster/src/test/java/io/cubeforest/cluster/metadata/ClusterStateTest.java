package io.cubeforest.cluster.metadata;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cluster.metadata.ClusterState.Announcement;
import io.cubeforest.progress.TopicIds;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ClusterStateTest {
    private static String firstTopicId(String founded, String... read) {
        return new ClusterState(
                        List.of(new Announcement<>("", 0, new GroupConfig("g", 0, 1, "", founded, Map.of()))),
                        List.of(),
                        List.of(),
                        Stream.of(read)
                                .map(id -> new Announcement<>("", 0, new PartitionRead("g", id, 0)))
                                .toList())
                .firstTopicId("g");
    }

    @Test
    void aGroupsHistoryHasTheFirstIdThatTheBrokersGave() {
        assertThat(firstTopicId("")).isEmpty();
        assertThat(firstTopicId("first", "second")).isEqualTo("first");
        assertThat(firstTopicId(TopicIds.NONE, TopicIds.NONE, "first", "second"))
                .isEqualTo("first");
    }
}
