package io.cubeforest.cli.demo;

/** Something that is sending the demo's events. Closing stops it. */
interface Feed extends AutoCloseable {
    /** Returns whether it has sent all that it has, and throws if it has failed. */
    boolean isDone();

    @Override
    void close();
}
