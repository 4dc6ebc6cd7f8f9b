package io.cubeforest.internal.merge;

import io.cubeforest.internal.batch.BatchColumns;
import io.cubeforest.internal.batch.SegmentBuilder;
import io.cubeforest.internal.commit.MappedReadGuard;
import io.cubeforest.internal.commit.SegmentLog;
import io.cubeforest.internal.derive.Derivation;
import io.cubeforest.internal.derive.RowReader;
import io.cubeforest.internal.parallel.ParallelRunner;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.RetentionCutoff;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.SegmentWriter;
import io.cubeforest.template.Template;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Merges segments without their expired or removed events. Extremes cannot be subtracted, so what such a segment keeps
 * is built again, a batch at a time, into pieces: segments that no manifest names, and that introduce no members.
 */
final class SegmentRewriter {
    private static final int PIECE_ROWS = 100_000;
    private static final long PIECE_VALUE_BYTES = 16L << 20;

    private final SegmentLog log;
    private final Template template;
    private final Forest forest;
    private final ParallelRunner runner;
    private final Runnable checkpoint;
    private final SegmentBuilder builder;
    private final BatchColumns rows;
    private final List<Segment> pieces = new ArrayList<>();
    private long piecesBuilt;

    private SegmentRewriter(SegmentLog log, Forest forest, ParallelRunner runner, Runnable checkpoint) {
        this.log = log;
        this.template = log.template();
        this.forest = forest;
        this.runner = runner;
        this.checkpoint = checkpoint;
        this.builder = new SegmentBuilder(template);
        this.rows = new BatchColumns(template.cube());
    }

    /**
     * Merges adjacent committed segments, and carries over all their members. They must keep at least one event, or in a
     * cube that takes changes, be the oldest.
     */
    static Segment merge(
            SegmentLog log, List<Segment> inputs, RetentionCutoff cutoff, ParallelRunner runner, Runnable checkpoint)
            throws IOException {
        List<List<Segment>> lists = log.retainAll();
        MappedReadGuard reads = new MappedReadGuard(lists.get(0));
        try {
            SegmentRewriter merger = new SegmentRewriter(
                    log,
                    new Forest(log.template(), log.template().cube().takesChanges() ? inputs : lists.get(0), cutoff),
                    runner,
                    checkpoint);
            try {
                return merger.merge(inputs, cutoff, reads);
            } finally {
                log.discard(merger.pieces);
            }
        } catch (UncheckedIOException e) {
            throw e.getCause();
        } catch (RuntimeException | InternalError e) {
            reads.blame(e);
            throw e;
        } finally {
            lists.forEach(list -> list.forEach(Segment::release));
        }
    }

    private Segment merge(List<Segment> inputs, RetentionCutoff cutoff, MappedReadGuard reads) throws IOException {
        // Or recent damage would get a right checksum.
        forest.segments().forEach(segment -> segment.file().forgetChecks());
        RowReader reader = new RowReader(forest, Derivation.same(template), rows, () -> {
            if (rows.size() == PIECE_ROWS || rows.valueBytes() >= PIECE_VALUE_BYTES) {
                try {
                    addPiece();
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            }
        });
        List<Segment> sources = new ArrayList<>();
        boolean changing = template.cube().takesChanges();
        if (changing && !template.cube().keepsEvents() && inputs.size() > 1) {
            readAddedUp(inputs, reader);
        } else {
            for (Segment input : inputs) {
                if (!changing && !cutoff.expiresAnyOf(input)) {
                    sources.add(input);
                } else if (!cutoff.expiresAllOf(input)) {
                    reader.read(input);
                }
            }
        }
        if (rows.size() > 0) {
            addPiece();
        }
        reads.confirm();
        sources.addAll(pieces);
        return merged(inputs, sources);
    }

    /** Entries cancel only once they are in one segment. */
    private void readAddedUp(List<Segment> inputs, RowReader reader) throws IOException {
        Segment sum = merged(inputs, inputs);
        try {
            reader.read(sum);
            new MappedReadGuard(List.of(sum)).confirm();
        } finally {
            log.discard(List.of(sum));
        }
    }

    private void addPiece() throws IOException {
        checkpoint.run();
        try (SegmentWriter out = log.newSegment(rows.size())) {
            pieces.add(builder.build(rows, forest.segments(), out));
        }
        rows.clear();
        if (pieces.get(pieces.size() - 1).memberBytes() > 0) {
            throw new IllegalStateException("a stored member is missing from its dictionary's index");
        }
        // As digits carry in a counter, so that few pieces are ever open and a row is merged few times.
        for (long built = ++piecesBuilt; built % MergePolicy.WIDE == 0; built /= MergePolicy.WIDE) {
            List<Segment> latest = pieces.subList(pieces.size() - MergePolicy.WIDE, pieces.size());
            List<Segment> replaced = List.copyOf(latest);
            Segment merged = merged(replaced, replaced);
            latest.clear();
            pieces.add(merged);
            log.discard(replaced);
        }
    }

    private Segment merged(List<Segment> dictionaries, List<Segment> sources) throws IOException {
        Segment merged;
        try (SegmentWriter out = log.newSegment(sources)) {
            merged = SegmentMerger.merge(
                    template,
                    dictionaries,
                    sources,
                    ChangeMerger.scope(log, dictionaries.get(0)),
                    out,
                    runner,
                    checkpoint);
        }
        try {
            new MappedReadGuard(sources).confirm();
            return merged;
        } catch (RuntimeException e) {
            merged.release();
            throw e;
        }
    }
}
