package io.cubeforest.service.engine;

import io.cubeforest.error.CubeforestException;

/** Everything in a partition before {@code nextOffset}. */
public record Offset(String topic, int partition, long nextOffset) {
    public Offset {
        if (topic.isEmpty() || partition < 0 || nextOffset < 0) {
            throw CubeforestException.invalid(
                    "an offset needs a topic and numbers that are not negative, not topic '%s', partition %d, next offset %d"
                            .formatted(topic, partition, nextOffset));
        }
    }
}
