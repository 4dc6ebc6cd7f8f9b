package io.cubeforest.progress;

/**
 * How far a partition has been read.
 *
 * @param topicId tells this topic from a later one of the same name
 * @param nextOffset the first offset that the store does not cover
 * @param leaderEpoch of the last record read, or -1 if unknown
 */
public record Position(String topic, String topicId, int partition, long nextOffset, int leaderEpoch) {
    public Position {
        if (partition < 0 || nextOffset < 0) {
            throw new IllegalArgumentException("bad position: partition " + partition + ", offset " + nextOffset);
        }
    }
}
