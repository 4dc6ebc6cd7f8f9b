package io.cubeforest.internal.merge;

import static io.cubeforest.internal.merge.Chunk.SOURCES_MAX;
import static io.cubeforest.internal.merge.Chunk.SOURCE_BITS;

import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.cells.Cells;
import io.cubeforest.internal.dictionary.MemberPart;
import io.cubeforest.internal.segment.RunCursor;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.SegmentWriter;
import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Merges adjacent segments by a recursive k-way walk, a chunk of entries at a time. Under a chunk of merged parents,
 * the children of all inputs are in order by (merged parent, key), which fits one long; so each step is a flat merge
 * of longs however thin the trees are. Memory is one chunk for each depth of the template.
 */
public final class SegmentMerger {
    private static final int KEY_BITS = 31;

    private final Template template;
    private final List<Segment> inputs;
    private final SegmentWriter out;
    private final Runnable checkpoint;
    private final CellLayout layout;
    private final Cells sourceCells;
    private final List<Chunk> byDepth = new ArrayList<>();
    private final long[] words = new long[SOURCES_MAX];
    private final long[] spare = new long[SOURCES_MAX];
    private final int[] bounds;

    /** For each node, the next entry of each input. */
    private final long[][] positions;

    private SegmentMerger(Template template, List<Segment> inputs, SegmentWriter out, Runnable checkpoint) {
        this.template = template;
        this.inputs = inputs;
        this.out = out;
        this.checkpoint = checkpoint;
        this.layout = new CellLayout(template.cube());
        this.sourceCells = new Cells(layout);
        this.bounds = new int[inputs.size() + 1];
        this.positions = new long[template.nodes().size()][inputs.size()];
    }

    /** Merges segments given oldest first. The checkpoint runs for each chunk, and stops the merge by throwing. */
    public static Segment merge(Template template, List<Segment> inputs, SegmentWriter out, Runnable checkpoint)
            throws IOException {
        for (Level level : template.cube().levels()) {
            List<MemberPart> parts =
                    inputs.stream().map(input -> input.members(level)).toList();
            out.addMembers(level, file -> MemberPart.concatenate(parts, file));
        }
        for (Dimension dimension : template.cube().dimensions()) {
            inputs.forEach(input -> out.addTimes(dimension, input.times(dimension.index())));
        }
        new SegmentMerger(template, inputs, out, checkpoint).mergeTotals();
        return out.finish();
    }

    private void mergeTotals() throws IOException {
        // The totals are merged as the only children of one imagined parent.
        Chunk above = chunk(0, template.total());
        Arrays.setAll(above.starts, input -> input);
        Arrays.fill(above.childEnds, 1);
        mergeChildren(template.total(), above, new long[1]);
    }

    private Chunk chunk(int depth, Node node) {
        if (depth == byDepth.size()) {
            byDepth.add(new Chunk(
                    layout,
                    inputs.stream().map(input -> new RunCursor(input.run(node))).toArray(RunCursor[]::new)));
        }
        Chunk chunk = byDepth.get(depth);
        for (int input = 0; input < inputs.size(); input++) {
            chunk.cursors[input].open(inputs.get(input).run(node));
        }
        return chunk;
    }

    /** Merges the entries of {@code node} that lie under a chunk, and notes where each merged parent's end. */
    private void mergeChildren(Node node, Chunk parents, long[] mergedEnds) throws IOException {
        Chunk chunk = chunk(node.path().size() + 1, node);
        while (take(parents, chunk, positions[node.id()])) {
            checkpoint.run();
            combine(node, parents, chunk, mergedEnds);
            for (Node child : node.children()) {
                chunk.loadChildEnds(child.childIndex());
                mergeChildren(child, chunk, chunk.merged.childEnds(child.childIndex()));
            }
            out.append(node, chunk.merged);
        }
    }

    /** Takes the next sources from each input, so that no entry left behind belongs before or with any of them. */
    private boolean take(Chunk parents, Chunk chunk, long[] next) {
        long total = 0;
        int active = 0;
        for (int input = 0; input < next.length; input++) {
            total += remaining(parents, input, next);
            active += remaining(parents, input, next) > 0 ? 1 : 0;
        }
        int window = total <= SOURCES_MAX ? SOURCES_MAX : SOURCES_MAX / active;
        long last = Long.MAX_VALUE;
        for (int input = 0; input < next.length; input++) {
            if (remaining(parents, input, next) > window) {
                last = Math.min(last, rank(parents, chunk, input, next[input] + window - 1));
            }
        }
        for (int input = 0; input < next.length; input++) {
            int high = (int) Math.min(window, remaining(parents, input, next));
            int count = last == Long.MAX_VALUE ? high : 0;
            while (count < high) {
                int middle = (count + high) >>> 1;
                if (rank(parents, chunk, input, next[input] + middle) <= last) {
                    count = middle + 1;
                } else {
                    high = middle;
                }
            }
            chunk.firstEntries[input] = next[input];
            chunk.starts[input + 1] = chunk.starts[input] + count;
            next[input] += count;
        }
        return total > 0;
    }

    private static long remaining(Chunk parents, int input, long[] next) {
        return parents.sources(input) == 0 ? 0 : parents.childEnds[parents.starts[input + 1] - 1] - next[input];
    }

    private static long rank(Chunk parents, Chunk chunk, int input, long entry) {
        return (long) parents.targets[parents.parentOf(input, entry)] << KEY_BITS | chunk.cursors[input].key(entry);
    }

    /** Orders the sources, and adds up those of equal rank. */
    private void combine(Node node, Chunk parents, Chunk chunk, long[] mergedEnds) {
        int lists = 0;
        sourceCells.clear();
        for (int input = 0; input < inputs.size(); input++) {
            if (chunk.sources(input) > 0) {
                readRanks(parents, chunk, input);
                chunk.cursors[input].readCells(chunk.firstEntries[input], chunk.sources(input), sourceCells, layout);
                bounds[lists++] = chunk.starts[input];
            }
        }
        bounds[lists] = sourceCells.size();
        long[] ranks = SortedLists.merge(words, spare, bounds, lists);
        int size = assignTargets(ranks, sourceCells.size(), chunk.targets);
        chunk.merged.reset(size, node.children().size());
        chunk.merged.cells().extendEmpty(size);
        chunk.merged.cells().fold(sourceCells, chunk.targets);
        long[] keys = chunk.merged.keys();
        long written = out.size(node);
        for (int entry = 0; entry < size; entry++) {
            keys[entry] = ranks[entry] & Integer.MAX_VALUE;
            mergedEnds[(int) (ranks[entry] >>> KEY_BITS)] = written + entry + 1;
        }
    }

    /** Fills an input's words: each source's rank, above its own number. */
    private void readRanks(Chunk parents, Chunk chunk, int input) {
        long entry = chunk.firstEntries[input];
        chunk.cursors[input].readKeys(entry, chunk.sources(input), words, chunk.starts[input]);
        int parent = parents.parentOf(input, entry);
        for (int source = chunk.starts[input], end = chunk.starts[input + 1]; source < end; source++, entry++) {
            // Every parent has a child, so the parent moves on by at most one.
            parent += (int) ((parents.childEnds[parent] - entry - 1) >>> 63);
            words[source] = ((long) parents.targets[parent] << KEY_BITS | words[source]) << SOURCE_BITS | source;
        }
    }

    /** Numbers the distinct ranks, leaves them in place of the words, and returns how many there are. */
    private static int assignTargets(long[] sorted, int sources, int[] targets) {
        long previous = -1;
        int entry = -1;
        for (int i = 0; i < sources; i++) {
            long word = sorted[i];
            long rank = word >>> SOURCE_BITS;
            entry += (int) ((previous - rank) >>> 63);
            previous = rank;
            sorted[entry] = rank;
            targets[(int) word & (SOURCES_MAX - 1)] = entry;
        }
        return entry + 1;
    }
}
