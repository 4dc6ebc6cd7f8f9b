package io.cubeforest.store;

import io.cubeforest.internal.disk.Disk;
import io.cubeforest.internal.disk.MappedFile;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * A directory in memory that promises no more than POSIX does. It can fail at any step that changes it, and after a
 * power loss any unsynced bytes may be missing or torn, and any unsynced change of a name undone.
 */
final class SimulatedDisk implements Disk {
    /** Small, so that ordinary tests cross from one mapped chunk to the next. */
    private static final int CHUNK_BITS = 13;

    private final Map<String, File> names = new TreeMap<>();
    private final Map<String, File> syncedNames = new TreeMap<>();
    private final List<Consumer<Map<String, File>>> unsyncedChanges = new ArrayList<>();
    private final Set<String> locks = new HashSet<>();
    private int steps;
    private int firstFailure = Integer.MAX_VALUE;
    private int lastFailure = Integer.MAX_VALUE;

    private static final class File {
        final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        int synced;
    }

    /** Fails this step and every later one, as if the process had died there. */
    synchronized SimulatedDisk crashAt(int step) {
        firstFailure = step;
        return this;
    }

    /** Fails this step alone, as a full disk does that is then freed. */
    synchronized SimulatedDisk failOnceAt(int step) {
        firstFailure = step;
        lastFailure = step;
        return this;
    }

    synchronized int steps() {
        return steps;
    }

    /** Lets a new process use the disk, with all that the old one left in the page cache. */
    synchronized SimulatedDisk restarted() {
        firstFailure = Integer.MAX_VALUE;
        lastFailure = Integer.MAX_VALUE;
        locks.clear();
        return this;
    }

    synchronized SimulatedDisk afterPowerLoss(Random random) {
        Map<String, File> surviving = new TreeMap<>(syncedNames);
        unsyncedChanges.stream().filter(change -> random.nextBoolean()).forEach(change -> change.accept(surviving));
        SimulatedDisk next = new SimulatedDisk();
        surviving.forEach((name, file) -> {
            byte[] bytes = Arrays.copyOf(
                    file.bytes.toByteArray(), file.synced + random.nextInt(file.bytes.size() - file.synced + 1));
            if (random.nextBoolean()) {
                Arrays.fill(bytes, file.synced, file.synced + random.nextInt(bytes.length - file.synced + 1), (byte) 0);
            }
            next.put(name, bytes);
        });
        return next;
    }

    /** Makes a durable file of these bytes. */
    synchronized void put(String name, byte[] bytes) {
        File file = new File();
        file.bytes.writeBytes(bytes);
        file.synced = bytes.length;
        names.put(name, file);
        syncedNames.put(name, file);
    }

    private void step() throws IOException {
        int step = steps++;
        if (step >= firstFailure && step <= lastFailure) {
            throw new IOException("No space left on device");
        }
    }

    private void change(Consumer<Map<String, File>> change) throws IOException {
        step();
        change.accept(names);
        unsyncedChanges.add(change);
    }

    private File file(String name) throws NoSuchFileException {
        if (!names.containsKey(name)) {
            throw new NoSuchFileException(name);
        }
        return names.get(name);
    }

    @Override
    public synchronized Output create(String name) throws IOException {
        if (names.containsKey(name)) {
            throw new FileAlreadyExistsException(name);
        }
        File file = new File();
        change(directory -> directory.put(name, file));
        return new Output() {
            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                synchronized (SimulatedDisk.this) {
                    file.bytes.write(bytes, offset, length / 2);
                    step();
                    file.bytes.write(bytes, offset + length / 2, length - length / 2);
                }
            }

            @Override
            public void sync() throws IOException {
                synchronized (SimulatedDisk.this) {
                    step();
                    file.synced = file.bytes.size();
                }
            }

            @Override
            public void close() {}
        };
    }

    @Override
    public synchronized byte[] read(String name) throws IOException {
        return file(name).bytes.toByteArray();
    }

    @Override
    public MappedFile map(String name) throws IOException {
        return MappedFile.of(read(name), CHUNK_BITS);
    }

    @Override
    public synchronized void rename(String from, String to) throws IOException {
        File file = file(from);
        change(directory -> {
            directory.remove(from);
            directory.put(to, file);
        });
    }

    @Override
    public synchronized void delete(String name) throws IOException {
        if (names.containsKey(name)) {
            change(directory -> directory.remove(name));
        }
    }

    @Override
    public synchronized void syncDirectory() throws IOException {
        step();
        syncedNames.clear();
        syncedNames.putAll(names);
        unsyncedChanges.clear();
    }

    @Override
    public synchronized List<String> list() {
        return List.copyOf(names.keySet());
    }

    @Override
    public synchronized Optional<Closeable> tryLock(String name) {
        return locks.add(name) ? Optional.of(() -> unlock(name)) : Optional.empty();
    }

    private synchronized void unlock(String name) {
        locks.remove(name);
    }

    @Override
    public String describe(String name) {
        return "store/" + name;
    }
}
