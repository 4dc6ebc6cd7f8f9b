package io.cubeforest.formats.event;

/** Takes the events of one record, which may hold none or several. */
public interface EventSink {
    /** Returns what takes the values of the event that was begun, and hears of changes at any time. */
    FieldSink fields();

    /** Starts an event, of which the record has several unless {@code eventsInRecord} is 1. */
    void beginEvent(int eventsInRecord);

    void endEvent();

    /**
     * Starts what a record does to a row, in a cube that takes changes, and returns whether its events are wanted.
     *
     * @param isAlone whether the record has nothing else, and at most one event
     */
    default boolean beginChange(RowChange change, KafkaKey key, boolean isAlone) {
        return true;
    }

    /** Learns that the last event is of the old row, and so takes an equal one away. */
    default void subtractEvent() {}

    default void endChange(RowChange change) {}

    /** Learns what the record that is read next has. */
    default void describe(Outline record) {}
}
