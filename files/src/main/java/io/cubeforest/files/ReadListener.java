package io.cubeforest.files;

/** Hears how work on files goes, on the thread that does it. A method may throw to end the work. */
public interface ReadListener {
    ReadListener SILENT = new ReadListener() {};

    /** A pass over this many bytes begins. Its name is a word such as "reading". */
    default void pass(String name, long bytes) {}

    /** The current pass has gone this many bytes further. */
    default void advanced(long bytes) {}

    /** Something was assumed that the user should know. */
    default void note(String message) {}
}
