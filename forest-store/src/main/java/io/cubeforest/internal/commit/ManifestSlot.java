package io.cubeforest.internal.commit;

import io.cubeforest.internal.disk.Disk;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.Optional;

/** A place in a store's directory for a manifest. */
public enum ManifestSlot {
    /** The generation that queries read. */
    LIVE("manifest"),
    /** The generation being built to replace it. */
    REBUILD("rebuild.manifest"),
    /** The generation that it replaced, kept for a rollback. */
    PREVIOUS("previous.manifest"),
    /** A copy whose segments are still arriving. */
    INCOMING("incoming.manifest");

    private final String file;

    ManifestSlot(String file) {
        this.file = file;
    }

    public String file() {
        return file;
    }

    /** Returns the file whose lock a writer of this slot holds. */
    public String lock() {
        return file + ".lock";
    }

    public Optional<Manifest> read(Disk disk) throws IOException {
        try {
            return Optional.of(ManifestCodec.decode(disk.read(file), disk.describe(file)));
        } catch (NoSuchFileException e) {
            return Optional.empty();
        }
    }

    /** Replaces the manifest atomically and durably. Its segments' contents must have been synced. */
    public void publish(Disk disk, Manifest manifest) throws IOException {
        String pending = file + ".pending";
        byte[] bytes = ManifestCodec.encode(manifest);
        disk.delete(pending);
        try (Disk.Output out = disk.create(pending)) {
            out.write(bytes, 0, bytes.length);
            out.sync();
        }
        disk.syncDirectory(); // Segments' names must survive before a manifest cites them.
        disk.rename(pending, file);
        disk.syncDirectory(); // Only now may the caller acknowledge the commit, or delete what it replaced.
    }
}
