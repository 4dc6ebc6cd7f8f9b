package io.cubeforest.ingest.consumer;

import io.cubeforest.internal.disk.Disk;
import io.cubeforest.internal.disk.MappedFile;
import io.cubeforest.store.SimulatedStore;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/** The store's directory as one simulated process sees it: each change is a step, and may find the disk full. */
final class ProcessDisk implements Disk, Closeable {
    private final Disk disk;
    private final SimulatedProcess process;
    private final BooleanSupplier isFull;
    private final Map<String, Closeable> held = new HashMap<>();

    ProcessDisk(Disk disk, SimulatedProcess process, BooleanSupplier isFull) {
        this.disk = disk;
        this.process = process;
        this.isFull = isFull;
    }

    private void step(String name) throws IOException {
        process.step(name);
        if (isFull.getAsBoolean()) {
            throw new IOException("No space left on device");
        }
    }

    @Override
    public Output create(String name) throws IOException {
        step("create");
        Output file = disk.create(name);
        return new Output() {
            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                step("write");
                file.write(bytes, offset, length);
            }

            @Override
            public void sync() throws IOException {
                step("fsync");
                file.sync();
            }

            @Override
            public void close() throws IOException {
                file.close();
            }
        };
    }

    @Override
    public void rename(String from, String to) throws IOException {
        step("rename");
        disk.rename(from, to);
    }

    @Override
    public void delete(String name) throws IOException {
        step("delete");
        disk.delete(name);
    }

    @Override
    public void syncDirectory() throws IOException {
        step("fsync directory");
        disk.syncDirectory();
    }

    /** The store waits for a lock by sleeping in real time, so the wait is here. The writer only probes. */
    @Override
    public Optional<Closeable> tryLock(String name) throws IOException {
        Optional<Closeable> lock = disk.tryLock(name);
        for (int tries = 0; lock.isEmpty() && !held.containsKey(SimulatedStore.WRITE_LOCK) && tries < 50; tries++) {
            process.await(Duration.ofMillis(40), () -> false);
            lock = disk.tryLock(name);
        }
        lock.ifPresent(taken -> held.put(name, taken));
        return lock.map(taken -> () -> held.remove(name).close());
    }

    /** Locks end with their process. */
    @Override
    public void close() throws IOException {
        for (Closeable lock : held.values()) {
            lock.close();
        }
    }

    @Override
    public byte[] read(String name) throws IOException {
        return disk.read(name);
    }

    @Override
    public MappedFile map(String name) throws IOException {
        return disk.map(name);
    }

    @Override
    public List<String> list() throws IOException {
        return disk.list();
    }

    @Override
    public String describe(String name) {
        return disk.describe(name);
    }
}
