package io.cubeforest.progress;

/** Compares the ids in {@link Position}s. A topic gains its id when its brokers are upgraded, and stays the same. */
public final class TopicIds {
    /** What a broker without topic ids, such as Kafka before 2.8, gives for every topic: the UUID of all zeros. */
    public static final String NONE = "AAAAAAAAAAAAAAAAAAAAAA";

    private TopicIds() {}

    /** Tells whether two ids may be of one topic. The empty string, for no topic at all, matches only itself. */
    public static boolean match(String one, String other) {
        return one.equals(other) || (one.equals(NONE) && !other.isEmpty()) || (other.equals(NONE) && !one.isEmpty());
    }
}
