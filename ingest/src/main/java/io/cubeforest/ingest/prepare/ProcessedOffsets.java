package io.cubeforest.ingest.prepare;

import io.cubeforest.ingest.deadletter.RecordOrigin;
import io.cubeforest.progress.TopicIds;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * Knows which of a raw partition's events have been forwarded. It commits with the output, so each is forwarded once even if a dead
 * letter is sent again twice, or the group's offsets expire.
 */
final class ProcessedOffsets {
    /** Is part of the name of an internal topic, and so must not change. */
    static final String STORE = "ledger";
    /** Follows a topic id in the key of the last offset that was handled. */
    static final String LAST = "/last";

    private final KeyValueStore<String, Long> store;
    private final String topicId;

    ProcessedOffsets(KeyValueStore<String, Long> store, String topicId) {
        this.store = store;
        // What was begun on brokers without topic ids goes on under that name after their upgrade.
        this.topicId = store.get(TopicIds.NONE + LAST) == null ? topicId : TopicIds.NONE;
    }

    /** Notes a record's offset, and tells whether it is read for the first time. */
    boolean advanceTo(long offset) {
        Long last = store.get(topicId + LAST);
        if (last == null) {
            store.put(topicId + "/first", offset);
        } else if (offset <= last) {
            return false;
        }
        store.put(topicId + LAST, offset);
        return true;
    }

    /** Tells whether the original of a copy has yet to be forwarded: it was rejected, or was gone before reading began. */
    boolean isPending(RecordOrigin origin) {
        Long pending = store.get(key(origin));
        if (pending != null) {
            return pending == 1;
        }
        Long first = store.get(topicOf(origin) + "/first");
        return first == null || origin.offset() < first;
    }

    void setPending(RecordOrigin origin, boolean pending) {
        store.put(key(origin), pending ? 1L : 0L);
    }

    private String key(RecordOrigin origin) {
        return topicOf(origin) + "/" + origin.offset();
    }

    private String topicOf(RecordOrigin origin) {
        return TopicIds.match(origin.topicId(), topicId) ? topicId : origin.topicId();
    }
}
