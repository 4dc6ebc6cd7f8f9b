package io.cubeforest.internal.merge;

import static io.cubeforest.internal.merge.MergeChunk.SOURCES_MAX;

import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.cells.Cells;
import io.cubeforest.internal.segment.RunCursor;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.SegmentWriter;
import io.cubeforest.template.Node;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Merges trees by a recursive k-way walk, a chunk of entries at a time. Under a chunk of merged parents, the children
 * of all inputs are in order by (merged parent, key), which fits one long; so each step is flat, however thin the
 * trees are. Memory is one chunk for each depth of the template. For one thread at a time.
 */
final class TreeMerger {
    private static final int KEY_BITS = 31;

    private final List<Segment> inputs;
    private final SegmentWriter out;
    private final CellLayout layout;
    private final long[][] positions;
    private final Runnable checkpoint;
    private final Cells sourceCells;
    private final SourceRanks ranking;
    private final Map<Integer, MergeChunk> chunksByDepth = new HashMap<>();
    private final Map<Integer, long[]> endsByDepth = new HashMap<>();

    /** Merges what lies under a chunk of a node's entries. */
    interface Below {
        void merge(Node node, MergeChunk chunk) throws IOException;
    }

    /** {@code positions} has, for each node, the next entry of each input. */
    TreeMerger(List<Segment> inputs, SegmentWriter out, CellLayout layout, long[][] positions, Runnable checkpoint) {
        this.inputs = inputs;
        this.out = out;
        this.layout = layout;
        this.positions = positions;
        this.checkpoint = checkpoint;
        this.sourceCells = new Cells(layout);
        this.ranking = new SourceRanks(inputs.size());
    }

    /** Merges a node's entries under some parents, and all that lies below them. */
    void mergeTree(Node root, ChunkParents parents) throws IOException {
        mergeNode(root, parents, (node, chunk) -> {
            for (Node child : node.children()) {
                long[] ends = endsByDepth.computeIfAbsent(node.path().size(), unused -> new long[SOURCES_MAX]);
                mergeTree(child, chunk.above(child.childIndex(), ends));
            }
        });
    }

    /** Merges a node's entries under some parents, and leaves their children to another. */
    void mergeNode(Node node, ChunkParents parents, Below below) throws IOException {
        MergeChunk chunk = chunk(node);
        while (take(parents, chunk, positions[node.id()])) {
            checkpoint.run();
            combine(node, parents, chunk);
            below.merge(node, chunk);
            out.append(node, chunk.merged);
        }
    }

    private MergeChunk chunk(Node node) {
        MergeChunk chunk = chunksByDepth.computeIfAbsent(
                node.path().size(),
                unused -> new MergeChunk(
                        layout,
                        inputs.stream()
                                .map(input -> new RunCursor(input.run(node)))
                                .toArray(RunCursor[]::new)));
        for (int input = 0; input < inputs.size(); input++) {
            chunk.cursors[input].open(inputs.get(input).run(node));
        }
        return chunk;
    }

    /** Takes the next sources from each input, so that no entry left behind belongs before or with any of them. */
    private boolean take(ChunkParents parents, MergeChunk chunk, long[] next) {
        long total = 0;
        int active = 0;
        for (int input = 0; input < next.length; input++) {
            total += parents.remaining(input, next[input]);
            active += parents.remaining(input, next[input]) > 0 ? 1 : 0;
        }
        int window = total <= SOURCES_MAX ? SOURCES_MAX : SOURCES_MAX / active;
        long last = Long.MAX_VALUE;
        for (int input = 0; input < next.length; input++) {
            if (parents.remaining(input, next[input]) > window) {
                last = Math.min(last, rank(parents, chunk, input, next[input] + window - 1));
            }
        }
        for (int input = 0; input < next.length; input++) {
            int high = (int) Math.min(window, parents.remaining(input, next[input]));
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

    private static long rank(ChunkParents parents, MergeChunk chunk, int input, long entry) {
        return (long) parents.targets[parents.parentOf(input, entry)] << KEY_BITS | chunk.cursors[input].key(entry);
    }

    /** Orders the sources, and adds up those of equal rank. */
    private void combine(Node node, ChunkParents parents, MergeChunk chunk) {
        int size = ranking.assignTargets(parents, chunk);
        sourceCells.clear();
        for (int input = 0; input < inputs.size(); input++) {
            chunk.cursors[input].readCells(chunk.firstEntries[input], chunk.sources(input), sourceCells, layout);
        }
        chunk.merged.reset(size, node.children().size());
        chunk.merged.cells().sum(sourceCells, chunk.targets, size);
        ranking.link(size, chunk.merged.keys(), out.size(node), parents.mergedEnds);
    }
}
