package io.cubeforest.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.cubeforest.cluster.metadata.GroupConfig;
import io.cubeforest.cluster.metadata.NodeAddress;
import io.cubeforest.cluster.metadata.NodeReport;
import io.cubeforest.cluster.metadata.PartitionRead;
import io.cubeforest.cluster.shard.NodeDirectory;
import java.io.IOException;
import org.junit.jupiter.api.Test;

/** Nodes are upgraded one by one, so they must read and write the JSON that release 0.1.0 wrote, which is below. */
class ReleasedJsonTest {
    private static void assertRoundTrip(Class<?> type, String released) throws IOException {
        ObjectMapper json = new ObjectMapper();
        assertThat(json.readTree(json.writeValueAsString(json.readValue(released, type))))
                .isEqualTo(json.readTree(released));
    }

    @Test
    void theMetadataLogKeepsItsKeys() throws IOException {
        assertRoundTrip(NodeReport.class, """
                {"node":"n","group":"g","shards":2,"running":true,"atMillis":5,"copies":[
                {"shard":1,"owned":true,"state":"READING","detail":"",
                "stored":{"name":"s","topicId":"t","offsets":{"1":7},"gaps":0,"currentCube":true},
                "lags":{"1":3},"eventsPerSecond":2.5}]}""");
        assertRoundTrip(GroupConfig.class, """
                {"group":"g","revision":1,"shards":2,"cubeFile":"cube","topicId":"t","starts":{"0":4}}""");
        assertRoundTrip(NodeAddress.class, """
                {"node":"n","hostAndPort":"h:1","atMillis":5}""");
        assertRoundTrip(PartitionRead.class, """
                {"group":"g","topicId":"t","partition":1}""");
    }

    @Test
    void theFilesOfANodeKeepTheirKeys() throws IOException {
        assertRoundTrip(NodeDirectory.Identity.class, """
                {"node":"n","sharding":{"topic":"sales","group":"g","shards":2}}""");
        assertRoundTrip(NodeDirectory.GroupStatus.class, """
                {"atMillis":5,"running":true,"holdings":[
                {"shard":1,"node":"h:1","owner":true,"state":"reading","lag":3,"detail":""}]}""");
    }
}
