package io.cubeforest.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PlanIT {
    @Test
    void measuresATopicAndLeavesOutWhatCannotBeCounted(@TempDir Path directory) throws Exception {
        KafkaFixture kafka = KafkaFixture.shared();
        String topic = kafka.newTopic(2);
        Path cube = Files.writeString(directory.resolve("cube.yaml"), PlanCommandTest.CUBE);
        List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
        records.add(new ProducerRecord<>(topic, 0, null, "{cut".getBytes(UTF_8)));
        records.add(new ProducerRecord<>(topic, 1, null, null));
        for (int i = 0; i < 200; i++) {
            String sale =
                    "{\"at\": \"2024-03-01\", \"country\": \"c%d\", \"city\": \"t%d\", \"sku\": %d, \"amount\": 1}";
            records.add(new ProducerRecord<>(
                    topic, i % 2, null, sale.formatted(i % 2, i % 10, i).getBytes(UTF_8)));
        }
        kafka.send(records);
        Object[] flags = kafka.command(topic, "--cube", cube);

        JsonNode all = PlanCommandTest.json(flags, "--max-search-cost", 5);

        assertThat(all.get("events").intValue()).isEqualTo(200);
        assertThat(all.get("search_cost").intValue()).isEqualTo(5);
        assertThat(PlanCommandTest.json(flags, "--max-events", 7).get("events").intValue())
                .isEqualTo(7);
        assertThat(CommandResult.run("plan", flags).succeeded().err()).contains("partition 0, offset 0");
    }
}
