package io.cubeforest.store;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.commit.Generations;
import io.cubeforest.internal.commit.LockHandoff;
import io.cubeforest.internal.commit.Manifest;
import io.cubeforest.internal.commit.ManifestCodec;
import io.cubeforest.internal.commit.ManifestSlot;
import io.cubeforest.internal.disk.CheckedFile;
import io.cubeforest.internal.disk.Disk;
import io.cubeforest.internal.disk.LocalDisk;
import io.cubeforest.internal.disk.StorageErrors;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.SegmentName;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;

/**
 * Copies a snapshot while the writer goes on. The copy is an ordinary store, from which a writer resumes; it appears
 * whole or not at all, and every byte's checksum is verified on both sides.
 */
public final class Backup {
    private static final int MANIFEST_BYTES_MAX = 1 << 26;
    private static final int BUFFER_BYTES = 1 << 18;

    private Backup() {}

    /** Writes one segment's bytes. */
    private interface SegmentSource {
        void copy(int index, Disk.Output target) throws IOException;
    }

    /** Copies a snapshot into a directory that holds no store. */
    public static void copy(Snapshot snapshot, Path directory) {
        try {
            copy(snapshot, LocalDisk.creating(directory));
        } catch (IOException e) {
            throw StorageErrors.io("write the copy in " + directory, e);
        }
    }

    static void copy(Snapshot snapshot, Disk disk) throws IOException {
        SegmentSet version = snapshot.version();
        snapshot.readMapped(() -> install(
                disk,
                version.manifest(),
                (index, target) -> version.forest().segments().get(index).file().copyTo(target::write)));
    }

    /** Writes a snapshot as one stream, for {@link #restore}. The stream is flushed and left open. */
    public static void export(Snapshot snapshot, OutputStream stream) throws IOException {
        DataOutputStream out = new DataOutputStream(stream);
        byte[] manifest = ManifestCodec.encode(snapshot.version().manifest());
        out.writeInt(manifest.length);
        out.write(manifest);
        snapshot.readMapped(() -> {
            for (Segment segment : snapshot.version().forest().segments()) {
                out.writeLong(segment.bytes());
                segment.file().copyTo(out::write);
            }
        });
        out.flush();
    }

    /** Makes a store of an {@link #export}, in a directory that holds none. */
    public static void restore(InputStream stream, Path directory) {
        DataInputStream in = new DataInputStream(stream);
        byte[] buffer = new byte[BUFFER_BYTES];
        try {
            byte[] manifest = in.readNBytes(Math.max(0, Math.min(MANIFEST_BYTES_MAX, in.readInt())));
            install(
                    LocalDisk.creating(directory),
                    ManifestCodec.decode(manifest, "the snapshot's manifest"),
                    (index, target) -> {
                        for (long left = in.readLong(); left > 0; left -= BUFFER_BYTES) {
                            int length = (int) Math.min(BUFFER_BYTES, left);
                            in.readFully(buffer, 0, length);
                            target.write(buffer, 0, length);
                        }
                    });
        } catch (EOFException e) {
            throw new CubeforestException(
                    CubeforestException.Kind.IO, "the snapshot for " + directory + " ended early", e);
        } catch (IOException e) {
            throw StorageErrors.io("restore a snapshot in " + directory, e);
        }
    }

    private static void install(Disk disk, Manifest manifest, SegmentSource source) throws IOException {
        try (Closeable writer = LockHandoff.becomeWriter(disk).orElseThrow(() -> occupied(disk));
                Closeable lock = LockHandoff.lockForWriting(disk, LockHandoff.within(Duration.ZERO))
                        .orElseThrow(() -> occupied(disk))) {
            // Segments with no manifest are ours to delete only if an interrupted copy left them.
            boolean interrupted = disk.list().contains(ManifestSlot.INCOMING.file());
            if (disk.list().stream()
                    .anyMatch(file -> file.equals(ManifestSlot.LIVE.file())
                            || (!interrupted && SegmentName.parse(file).isPresent()))) {
                throw occupied(disk);
            }
            Generations.deleteSegments(disk, name -> true);
            ManifestSlot.INCOMING.publish(disk, manifest);
            for (int index = 0; index < manifest.segments().size(); index++) {
                SegmentName name = manifest.segments().get(index);
                try (Disk.Output out = disk.create(name.file())) {
                    source.copy(index, out);
                    out.sync();
                }
                try (CheckedFile copied = CheckedFile.open(disk, name.file(), name.id())) {
                    copied.verifyAll();
                }
            }
            disk.syncDirectory();
            disk.rename(ManifestSlot.INCOMING.file(), ManifestSlot.LIVE.file());
            disk.syncDirectory();
        }
    }

    private static CubeforestException occupied(Disk disk) {
        return CubeforestException.invalid(
                disk.describe("") + " already holds a store; copy into a new or empty directory");
    }
}
