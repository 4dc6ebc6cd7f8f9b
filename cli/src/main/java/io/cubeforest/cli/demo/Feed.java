package io.cubeforest.cli.demo;

import java.util.Optional;

/** Something that is sending the demo's events. Closing stops it. */
interface Feed extends AutoCloseable {
    /** Returns whether it has sent all that it has, and throws if it has failed. */
    boolean isDone();

    /** Returns what it says of its work once it is done, such as the rows that it left out. */
    default Optional<String> summary() {
        return Optional.empty();
    }

    @Override
    void close();
}
