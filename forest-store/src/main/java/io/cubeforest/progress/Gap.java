package io.cubeforest.progress;

/** Offsets in which the store and the topic disagree, and which an operator has accepted. */
public record Gap(String topic, int partition, long start, long endExclusive, String reason) {}
