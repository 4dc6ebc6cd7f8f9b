package io.cubeforest.formats.source;

/** What is known of a value in a condition before any record is read. Of two that are compared, the later one decides. */
enum ValueType {
    ANY,
    TEXT,
    /** Text that spells a date or a time in ISO 8601. */
    TIME_IN_TEXT,
    NUMBER,
    BOOLEAN,
    TIME
}
