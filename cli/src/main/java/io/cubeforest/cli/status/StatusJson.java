package io.cubeforest.cli.status;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cubeforest.cluster.shard.NodeStatus;
import io.cubeforest.service.http.Json;
import io.cubeforest.service.status.Status;
import java.io.UncheckedIOException;
import java.util.Objects;

/**
 * A status as the command's JSON. It has every part of the model, so a new part needs nothing here, but it is flatter
 * than {@code /v1/status} and has the keys that scripts know it by.
 */
final class StatusJson {
    private StatusJson() {}

    static ObjectNode of(Status status, boolean askedKafka) {
        ObjectNode json = Json.tree(status.store());
        json.put("age_seconds", StatusText.secondsSince(status.store().committedAt()));
        json.put("lag", status.lastLag());
        json.put("lag_source", status.lastLag() == null ? null : askedKafka ? "kafka" : "ingest");
        json.setAll(Json.tree(status).<ObjectNode>without("store"));
        json.remove("shards");
        rename(json, "open_gaps", "disagreements");
        for (JsonNode partition : json.get("partitions")) {
            rename((ObjectNode) partition, "next_offset", "offset");
            rename((ObjectNode) partition, "last_lag", "lag");
        }
        Status.Ingest ingest = status.ingest();
        if (ingest != null) {
            json.withObjectProperty("ingest")
                    .put("age_seconds", StatusText.secondsSince(ingest.reportedAt()))
                    .put("events_per_second", Math.round(Objects.requireNonNullElse(ingest.eventsPerSecond(), 0.0)))
                    .remove("lag");
        }
        Status.Rebuild rebuild = status.rebuild();
        if (rebuild != null) {
            rename(json.withObjectProperty("rebuild").put("percent", rebuild.percent()), "events", "accepted");
        }
        return json;
    }

    static ObjectNode of(NodeStatus node, boolean askedKafka) {
        ObjectNode json = Json.tree(node);
        for (int i = 0; i < node.replicas().size(); i++) {
            ((ObjectNode) json.get("copies").get(i))
                    .set("status", of(node.replicas().get(i).status(), askedKafka));
        }
        return json;
    }

    /** Returns one line of ASCII, which cannot steer a terminal. */
    static String line(ObjectNode json) {
        try {
            return JsonMapper.builder()
                    .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
                    .build()
                    .writeValueAsString(json);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void rename(ObjectNode json, String from, String to) {
        json.set(to, json.remove(from));
    }
}
