package io.cubeforest.internal.segment;

import java.util.List;

/**
 * The hidden columns of the events of a cube that takes changes, and the fields of a tombstone. An event's key is its
 * record's, or if the cube has none, all of its own values.
 */
public enum Tag {
    /** The first {@link KeyIndex#HASH_BITS} bits of the key's hash. */
    KEY_HIGH,
    /** Another 64 bits, which make a collision among ten billion keys less likely than one in a million million. */
    KEY_LOW,
    /** Identifies the event or tombstone for good, whatever merges do. */
    SEQUENCE,
    PARTITION,
    OFFSET;

    public static final List<Tag> ALL = List.of(values());

    @SuppressWarnings("EnumOrdinal") // The order is the format's.
    public int position() {
        return ordinal();
    }
}
