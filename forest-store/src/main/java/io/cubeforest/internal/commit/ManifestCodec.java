package io.cubeforest.internal.commit;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.internal.disk.CheckedFile;
import io.cubeforest.internal.disk.FormatVersion;
import io.cubeforest.internal.disk.StorageErrors;
import io.cubeforest.internal.segment.SegmentName;
import io.cubeforest.progress.ChangeCounts;
import io.cubeforest.progress.Erasure;
import io.cubeforest.progress.FieldNote;
import io.cubeforest.progress.Gap;
import io.cubeforest.progress.LoadedFile;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import java.io.ByteArrayOutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** A manifest's bytes: magic, format, fields and checksum. Every later format keeps that frame. */
public final class ManifestCodec {
    /** "CUBEMANI" in the file's byte order. */
    private static final long MAGIC = 0x494e414d45425543L;

    private static final long NO_DAY = Long.MIN_VALUE;

    private ManifestCodec() {}

    public static byte[] encode(Manifest manifest) {
        Encoder out = new Encoder();
        out.putLong(MAGIC).putInt(manifest.format());
        out.putLong(manifest.generation()).putLong(manifest.snapshot()).putLong(manifest.committedAtMillis());
        out.putText(manifest.cubeFile()).putText(manifest.recipe());
        out.putList(manifest.segments(), segment -> out.putLong(segment.id()));
        Progress progress = manifest.progress();
        out.putLong(progress.accepted()).putLong(progress.rejected()).putLong(progress.tombstones());
        putPositions(out, progress.positions());
        out.putList(
                progress.gaps(),
                g -> out.putText(g.topic())
                        .putInt(g.partition())
                        .putLong(g.start())
                        .putLong(g.endExclusive())
                        .putText(g.reason()));
        out.putList(
                progress.files(), f -> out.putText(f.name()).putText(f.sha256()).putLong(f.events()));
        out.putBytes(progress.sourceState());
        RetentionState retention = manifest.retention();
        ChangeCounts changes = progress.changes();
        boolean hasTallies = progress.leftOut() > 0
                || !changes.equals(ChangeCounts.NONE)
                || !manifest.erasures().isEmpty();
        boolean hasRetention = !retention.equals(RetentionState.NONE) || hasTallies;
        if (!progress.fieldNotes().isEmpty() || hasRetention) {
            out.putList(
                    progress.fieldNotes(),
                    n -> out.putText(n.field()).putText(n.state()).putText(n.warning()));
        }
        if (hasRetention) {
            LocalDate today = retention.today();
            out.putLong(today == null ? NO_DAY : today.toEpochDay()).putLong(retention.expiredOnArrival());
        }
        if (hasTallies) {
            out.putLong(progress.leftOut()).putLong(changes.removed()).putLong(changes.unmatched());
            out.putLong(changes.stale()).putLong(changes.moved()).putLong(changes.unknownValues());
        }
        if (!manifest.erasures().isEmpty()) {
            out.putList(manifest.erasures(), erasure -> putErasure(out, erasure));
        }
        out.putInt(CheckedFile.checksum(out.bytes.toByteArray(), out.bytes.size()));
        return out.bytes.toByteArray();
    }

    private static void putPositions(Encoder out, List<Position> positions) {
        out.putList(
                positions,
                p -> out.putText(p.topic())
                        .putText(p.topicId())
                        .putInt(p.partition())
                        .putLong(p.nextOffset())
                        .putInt(p.leaderEpoch()));
    }

    private static void putErasure(Encoder out, Erasure erasure) {
        out.putUuid(erasure.id()).putLong(erasure.atMillis()).putLong(erasure.events());
        out.putList(erasure.columns(), column -> out.putText(column.name()).putText(column.definition()));
        out.putUuid(erasure.salt()).putList(erasure.hashes(), out::putUuid);
        putPositions(out, erasure.positions());
    }

    /** Reads a manifest. Messages call it {@code file}. */
    public static Manifest decode(byte[] bytes, String file) {
        ByteBuffer in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        int end = bytes.length - Integer.BYTES;
        if (end < Long.BYTES + Integer.BYTES
                || in.getLong() != MAGIC
                || in.getInt(end) != CheckedFile.checksum(bytes, end)) {
            throw StorageErrors.damaged(file, "it fails its checksum");
        }
        int format = FormatVersion.check(file, in.getInt());
        try {
            long generation = in.getLong();
            long snapshot = in.getLong();
            long committedAtMillis = in.getLong();
            String cubeFile = text(in);
            String recipe = text(in);
            List<SegmentName> segments = list(in, () -> new SegmentName(generation, in.getLong()));
            Progress progress = progress(in);
            RetentionState retention = retention(in);
            if (in.remaining() > Integer.BYTES) {
                progress = progress.plusLeftOut(in.getLong())
                        .withChanges(
                                new ChangeCounts(in.getLong(), in.getLong(), in.getLong(), in.getLong(), in.getLong()));
            }
            return new Manifest(
                    format,
                    generation,
                    snapshot,
                    committedAtMillis,
                    cubeFile,
                    recipe,
                    segments,
                    progress,
                    retention,
                    in.remaining() > Integer.BYTES ? list(in, () -> erasure(in)) : List.of());
        } catch (BufferUnderflowException
                | IndexOutOfBoundsException
                | IllegalArgumentException
                | DateTimeException e) {
            throw StorageErrors.damaged(file, "its fields do not fit its length");
        }
    }

    private static Progress progress(ByteBuffer in) {
        Progress progress = Progress.NONE
                .plusAccepted(in.getLong())
                .plusRejected(in.getLong())
                .plusTombstones(in.getLong())
                .withPositions(positions(in));
        for (Gap gap : list(in, () -> new Gap(text(in), in.getInt(), in.getLong(), in.getLong(), text(in)))) {
            progress = progress.plusGap(gap);
        }
        progress = progress.plusFiles(list(in, () -> new LoadedFile(text(in), text(in), in.getLong())))
                .withSourceState(bytes(in));
        if (in.remaining() > Integer.BYTES) {
            progress = progress.withFieldNotes(list(in, () -> new FieldNote(text(in), text(in), text(in))));
        }
        return progress;
    }

    private static RetentionState retention(ByteBuffer in) {
        if (in.remaining() == Integer.BYTES) {
            return RetentionState.NONE;
        }
        long today = in.getLong();
        return new RetentionState(today == NO_DAY ? null : LocalDate.ofEpochDay(today), in.getLong());
    }

    private static List<Position> positions(ByteBuffer in) {
        return list(in, () -> new Position(text(in), text(in), in.getInt(), in.getLong(), in.getInt()));
    }

    private static Erasure erasure(ByteBuffer in) {
        return new Erasure(
                uuid(in),
                in.getLong(),
                in.getLong(),
                list(in, () -> new Erasure.Column(text(in), text(in))),
                uuid(in),
                list(in, () -> uuid(in)),
                positions(in));
    }

    private static UUID uuid(ByteBuffer in) {
        return new UUID(in.getLong(), in.getLong());
    }

    private static String text(ByteBuffer in) {
        return new String(bytes(in), UTF_8);
    }

    private static byte[] bytes(ByteBuffer in) {
        byte[] bytes = new byte[Objects.checkIndex(in.getInt(), in.remaining())];
        in.get(bytes);
        return bytes;
    }

    private static <T> List<T> list(ByteBuffer in, Supplier<T> item) {
        List<T> items = new ArrayList<>();
        for (int left = in.getInt(); left > 0; left--) {
            items.add(item.get());
        }
        return items;
    }

    private static final class Encoder {
        final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

        Encoder putInt(int value) {
            for (int shift = 0; shift < Integer.SIZE; shift += Byte.SIZE) {
                bytes.write(value >>> shift);
            }
            return this;
        }

        Encoder putLong(long value) {
            return putInt((int) value).putInt((int) (value >>> Integer.SIZE));
        }

        Encoder putUuid(UUID value) {
            return putLong(value.getMostSignificantBits()).putLong(value.getLeastSignificantBits());
        }

        Encoder putText(String text) {
            return putBytes(text.getBytes(UTF_8));
        }

        Encoder putBytes(byte[] content) {
            putInt(content.length).bytes.writeBytes(content);
            return this;
        }

        <T> void putList(List<T> items, Consumer<T> item) {
            putInt(items.size());
            items.forEach(item);
        }
    }
}
