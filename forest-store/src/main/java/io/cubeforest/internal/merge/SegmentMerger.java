package io.cubeforest.internal.merge;

import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.dictionary.SegmentDictionary;
import io.cubeforest.internal.disk.CheckedFile;
import io.cubeforest.internal.parallel.ParallelRunner;
import io.cubeforest.internal.parallel.TopDimensionNodes;
import io.cubeforest.internal.segment.EventLayout;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.SegmentWriter;
import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/**
 * Merges adjacent segments into one. As in a batch, the top dimension goes first, and the subtrees that hang from a chunk of it
 * are independent, so several threads can share them.
 */
public final class SegmentMerger {
    private final Template template;
    private final ParallelRunner runner;
    private final List<CheckedFile> files;
    private final Supplier<TreeMerger> newWorker;
    private final TreeMerger topNodes;
    private final Map<Integer, TreeMerger> workers = new ConcurrentHashMap<>();
    private final List<Subtree> waiting = new ArrayList<>();

    private record Subtree(Node root, ChunkParents parents) {}

    private SegmentMerger(
            Template template, List<Segment> inputs, SegmentWriter out, ParallelRunner runner, Runnable checkpoint) {
        CellLayout layout = new CellLayout(template.cube());
        long[][] positions = new long[template.nodes().size()][inputs.size()];
        this.template = template;
        this.runner = runner;
        this.files = inputs.stream().map(Segment::file).toList();
        this.newWorker = () -> new TreeMerger(inputs, out, layout, positions, checkpoint);
        this.topNodes = newWorker.get();
    }

    /**
     * Merges the entries and events of the inputs. The checkpoint runs for each chunk, and stops the merge by throwing.
     *
     * @param replaced the segments whose members the new one takes over, oldest first
     */
    static Segment merge(
            Template template,
            List<Segment> replaced,
            List<Segment> inputs,
            ChangeMerger.Scope scope,
            SegmentWriter out,
            ParallelRunner runner,
            Runnable checkpoint)
            throws IOException {
        inputs.forEach(input -> input.file().forgetChecks()); // Or recent damage would get a right checksum.
        for (Level level : template.cube().levels()) {
            List<SegmentDictionary> parts =
                    replaced.stream().map(segment -> segment.members(level)).toList();
            out.addMembers(level, file -> SegmentDictionary.concatenate(parts, file));
        }
        for (Dimension dimension : template.cube().dimensions()) {
            inputs.forEach(input -> out.addTimes(dimension, input.times(dimension.index())));
        }
        List<Segment> forests = inputs.stream().filter(Segment::hasEntries).toList();
        if (!forests.isEmpty()) {
            new SegmentMerger(template, forests, out, runner, checkpoint)
                    .mergeTopNodes(template.total(), ChunkParents.ofTotals(forests.size()));
            if (template.cube().keepsEvents()) {
                EventMerger.merge(new EventLayout(template.cube()), inputs, out.events(), checkpoint);
            }
        }
        if (template.cube().takesChanges()) {
            ChangeMerger.merge(replaced, inputs, scope, out);
        }
        return out.finish();
    }

    private void mergeTopNodes(Node root, ChunkParents parents) throws IOException {
        topNodes.mergeNode(root, parents, (node, chunk) -> {
            List<Subtree> finer = new ArrayList<>();
            int at = 0; // The subtrees of finer nodes are larger, and go first.
            for (Node child : node.children()) {
                Subtree subtree = new Subtree(child, chunk.above(child.childIndex(), new long[chunk.sources()]));
                if (TopDimensionNodes.has(template, child)) {
                    finer.add(subtree);
                } else {
                    waiting.add(at++, subtree);
                }
            }
            for (Subtree subtree : finer) {
                mergeTopNodes(subtree.root(), subtree.parents());
            }
            runner.share(waiting, this::mergeSubtree);
            waiting.clear();
        });
    }

    private void mergeSubtree(int worker, Subtree subtree) throws IOException {
        workers.computeIfAbsent(worker, unused -> newWorker.get()).mergeTree(subtree.root(), subtree.parents());
        if (worker > 0) {
            CheckedFile.confirmReads(files); // A fault is known only to the thread that met it.
        }
    }
}
