package io.cubeforest.internal.disk;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** One flat directory. Nothing written is durable until its file is synced, and no name until the directory is. */
public interface Disk {
    /** A new file, written from start to end. */
    interface Output extends Closeable {
        void write(byte[] bytes, int offset, int length) throws IOException;

        void sync() throws IOException;

        /** Says roughly how long the file will be, before anything is written. */
        default void expect(long bytes) {}
    }

    /** Creates a file, which must not exist. */
    Output create(String name) throws IOException;

    byte[] read(String name) throws IOException;

    MappedFile map(String name) throws IOException;

    /** Renames atomically, replacing any file of the new name. */
    void rename(String from, String to) throws IOException;

    /** Deletes a file if it exists. Its mappings stay readable. */
    void delete(String name) throws IOException;

    void syncDirectory() throws IOException;

    List<String> list() throws IOException;

    /** Takes an exclusive lock that ends with the process, unless someone holds it. */
    Optional<Closeable> tryLock(String name) throws IOException;

    /** Returns how messages call a file, or the directory if the name is empty. */
    String describe(String name);
}
