package io.cubeforest.internal.disk;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** A directory of the local file system. */
public final class LocalDisk implements Disk {
    /** Closing any descriptor of a file drops the process's POSIX lock on it, so a held one is never opened again. */
    private static final Set<Path> LOCKED = ConcurrentHashMap.newKeySet();

    private final Path directory;

    public LocalDisk(Path directory) {
        this.directory = directory;
    }

    /** Creates the directory and any missing parents, durably. */
    public static LocalDisk creating(Path directory) throws IOException {
        Path parent = directory.toAbsolutePath().getParent();
        if (!Files.isDirectory(directory) && parent != null) {
            LocalDisk above = creating(parent);
            Files.createDirectories(directory);
            above.syncDirectory();
        }
        return new LocalDisk(directory);
    }

    @Override
    public Output create(String name) throws IOException {
        FileChannel channel = FileChannel.open(directory.resolve(name), CREATE_NEW, WRITE);
        return new LocalOutput(channel, channel::force);
    }

    @Override
    public byte[] read(String name) throws IOException {
        return Files.readAllBytes(directory.resolve(name));
    }

    @Override
    public MappedFile map(String name) throws IOException {
        try (FileChannel channel = FileChannel.open(directory.resolve(name), READ)) {
            return MappedFile.of(channel);
        }
    }

    @Override
    public void rename(String from, String to) throws IOException {
        Files.move(directory.resolve(from), directory.resolve(to), StandardCopyOption.ATOMIC_MOVE);
    }

    @Override
    public void delete(String name) throws IOException {
        Files.deleteIfExists(directory.resolve(name));
    }

    @Override
    public void syncDirectory() throws IOException {
        try (FileChannel channel = FileChannel.open(directory, READ)) {
            channel.force(true);
        }
    }

    @Override
    public List<String> list() throws IOException {
        try (Stream<Path> files = Files.list(directory)) {
            return files.map(file -> file.getFileName().toString()).sorted().toList();
        }
    }

    @Override
    public Optional<Closeable> tryLock(String name) throws IOException {
        Path file = directory.toRealPath().resolve(name);
        if (!LOCKED.add(file)) {
            return Optional.empty();
        }
        FileChannel channel;
        try {
            channel = FileChannel.open(file, CREATE, WRITE);
        } catch (IOException e) {
            LOCKED.remove(file);
            throw e;
        }
        Closeable unlock = () -> {
            try {
                channel.close();
            } finally {
                LOCKED.remove(file);
            }
        };
        boolean locked = false;
        try {
            locked = channel.tryLock() != null;
        } finally {
            if (!locked) {
                unlock.close();
            }
        }
        return locked ? Optional.of(unlock) : Optional.empty();
    }

    @Override
    public String describe(String name) {
        return directory.resolve(name).toString();
    }
}
