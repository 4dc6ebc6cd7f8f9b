package io.cubeforest.formats.event;

/** Takes the events of one record, which may hold none or several. */
public interface EventSink {
    /** Returns what takes the values of the event that was begun, and hears of changes at any time. */
    FieldSink fields();

    /** Starts an event, of which the record has several unless {@code eventsInRecord} is 1. */
    void beginEvent(int eventsInRecord);

    void endEvent();

    /** Learns what the record that is read next has. */
    default void describe(Outline record) {}
}
