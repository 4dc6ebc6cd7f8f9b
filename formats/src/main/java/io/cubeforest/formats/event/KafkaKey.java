package io.cubeforest.formats.event;

/** The Kafka key of the record that is being read. It is what sends a row's versions to one partition, or fails to. */
public interface KafkaKey {
    /** Tells whether all that it holds is in a {@linkplain RowChange#key cube's key}, so that every version has the same. */
    boolean isPartOf(String cubeKey);

    /** Returns a hash of what stands before its values, such as a schema or its id. Partitioners hash that too. */
    int encoding();
}
