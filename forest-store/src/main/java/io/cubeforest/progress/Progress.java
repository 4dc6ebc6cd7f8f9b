package io.cubeforest.progress;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Everything a store records about its sources. Immutable; each method that changes something returns a copy. */
public final class Progress {
    public static final Progress NONE =
            new Progress(List.of(), List.of(), List.of(), 0, 0, 0, 0, new byte[0], List.of(), ChangeCounts.NONE);

    private static final int SOURCE_STATE_BYTES_MAX = 1 << 20;

    private final List<Position> positions;
    private final List<Gap> gaps;
    private final List<LoadedFile> files;
    private final long accepted;
    private final long rejected;
    private final long tombstones;
    private final long leftOut;
    private final byte[] sourceState;
    private final List<FieldNote> fieldNotes;
    private final ChangeCounts changes;

    private Progress(
            List<Position> positions,
            List<Gap> gaps,
            List<LoadedFile> files,
            long accepted,
            long rejected,
            long tombstones,
            long leftOut,
            byte[] sourceState,
            List<FieldNote> fieldNotes,
            ChangeCounts changes) {
        this.changes = changes;
        this.positions = List.copyOf(positions);
        this.gaps = List.copyOf(gaps);
        this.files = List.copyOf(files);
        this.accepted = accepted;
        this.rejected = rejected;
        this.tombstones = tombstones;
        this.leftOut = leftOut;
        this.sourceState = sourceState;
        this.fieldNotes = List.copyOf(fieldNotes);
    }

    /** Returns the positions, ordered by topic and partition. */
    public List<Position> positions() {
        return positions;
    }

    public Optional<Position> position(String topic, int partition) {
        return positions.stream()
                .filter(p -> p.partition() == partition && p.topic().equals(topic))
                .findFirst();
    }

    public List<Gap> gaps() {
        return gaps;
    }

    public List<LoadedFile> files() {
        return files;
    }

    /** Returns the number of records that were counted. */
    public long accepted() {
        return accepted;
    }

    /** Returns the number of records that were set aside. */
    public long rejected() {
        return rejected;
    }

    /** Returns the number of records that had no value. */
    public long tombstones() {
        return tombstones;
    }

    /** Returns the number of events that the cube's {@code source.where} left out. */
    public long leftOut() {
        return leftOut;
    }

    /** Returns what updates and deletes have done. */
    public ChangeCounts changes() {
        return changes;
    }

    public Progress withChanges(ChangeCounts counts) {
        return new Progress(
                positions, gaps, files, accepted, rejected, tombstones, leftOut, sourceState, fieldNotes, counts);
    }

    /** Returns whatever else the source keeps with its positions. The store does not look inside. */
    public byte[] sourceState() {
        return sourceState.clone();
    }

    /** Replaces the source's own state, which is at most 1 MiB. */
    public Progress withSourceState(byte[] state) {
        if (state.length > SOURCE_STATE_BYTES_MAX) {
            throw new IllegalArgumentException("a source's state is at most 1 MiB, not " + state.length + " bytes");
        }
        return new Progress(
                positions, gaps, files, accepted, rejected, tombstones, leftOut, state.clone(), fieldNotes, changes);
    }

    public List<FieldNote> fieldNotes() {
        return fieldNotes;
    }

    /** Returns the notes that have a warning. */
    public List<FieldNote> warnings() {
        return Stream.concat(fieldNotes.stream(), changes.notes().stream())
                .filter(note -> !note.warning().isEmpty())
                .toList();
    }

    public Progress withFieldNotes(List<FieldNote> notes) {
        return new Progress(
                positions, gaps, files, accepted, rejected, tombstones, leftOut, sourceState, notes, changes);
    }

    /** Describes the offsets and the loaded files that another progress covers and this one does not. */
    public List<String> lacksOf(Progress other) {
        List<String> lacking = new ArrayList<>();
        for (Position theirs : other.positions) {
            long ours = position(theirs.topic(), theirs.partition())
                    .filter(own -> TopicIds.match(own.topicId(), theirs.topicId()))
                    .map(Position::nextOffset)
                    .orElse(0L);
            if (ours < theirs.nextOffset()) {
                lacking.add("offsets %d to %d of partition %d of '%s'"
                        .formatted(ours, theirs.nextOffset() - 1, theirs.partition(), theirs.topic()));
            }
        }
        List<LoadedFile> unmatched = new ArrayList<>(files);
        for (LoadedFile file : other.files) {
            Optional<LoadedFile> same = unmatched.stream()
                    .filter(own -> own.sha256().equals(file.sha256()))
                    .findFirst();
            same.ifPresentOrElse(
                    unmatched::remove,
                    () -> lacking.add("%d events loaded from %s".formatted(file.events(), file.name())));
        }
        return lacking;
    }

    /** Replaces the positions of these partitions, and keeps the others. */
    public Progress withPositions(Collection<Position> moved) {
        List<Position> next = new ArrayList<>(positions);
        for (Position position : moved) {
            next.removeIf(
                    p -> p.partition() == position.partition() && p.topic().equals(position.topic()));
            next.add(position);
        }
        next.sort(Comparator.comparing(Position::topic).thenComparingInt(Position::partition));
        return new Progress(
                next, gaps, files, accepted, rejected, tombstones, leftOut, sourceState, fieldNotes, changes);
    }

    public Progress plusGap(Gap gap) {
        return new Progress(
                positions,
                Stream.concat(gaps.stream(), Stream.of(gap)).toList(),
                files,
                accepted,
                rejected,
                tombstones,
                leftOut,
                sourceState,
                fieldNotes,
                changes);
    }

    public Progress plusFiles(Collection<LoadedFile> more) {
        return new Progress(
                positions,
                gaps,
                Stream.concat(files.stream(), more.stream()).toList(),
                accepted,
                rejected,
                tombstones,
                leftOut,
                sourceState,
                fieldNotes,
                changes);
    }

    public Progress plusAccepted(long records) {
        return new Progress(
                positions,
                gaps,
                files,
                accepted + records,
                rejected,
                tombstones,
                leftOut,
                sourceState,
                fieldNotes,
                changes);
    }

    public Progress plusRejected(long records) {
        return new Progress(
                positions,
                gaps,
                files,
                accepted,
                rejected + records,
                tombstones,
                leftOut,
                sourceState,
                fieldNotes,
                changes);
    }

    public Progress plusTombstones(long records) {
        return new Progress(
                positions,
                gaps,
                files,
                accepted,
                rejected,
                tombstones + records,
                leftOut,
                sourceState,
                fieldNotes,
                changes);
    }

    public Progress plusLeftOut(long events) {
        return new Progress(
                positions,
                gaps,
                files,
                accepted,
                rejected,
                tombstones,
                leftOut + events,
                sourceState,
                fieldNotes,
                changes);
    }
}
