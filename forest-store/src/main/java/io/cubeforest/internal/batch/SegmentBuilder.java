package io.cubeforest.internal.batch;

import io.cubeforest.cube.Level;
import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.parallel.ParallelRunner;
import io.cubeforest.internal.parallel.TopDimensionNodes;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.SegmentWriter;
import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ForkJoinPool;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The batch update of §6.2, into an empty forest. Going down a spine, each node's order refines its parent's, which
 * amounts to sorting the batch on the spine. The rows that share a subkey are then together, so each effective leaf
 * is written once, with all its deferred aggregates. The subtrees off the spine are built by recursion over the same
 * groups.
 *
 * <p>The nodes of the top dimension are grouped first. The subtrees that hang from them are independent, and a large
 * batch builds them in parallel.
 *
 * <p>One builder serves one writer, on one thread at a time, and keeps its arrays from batch to batch.
 */
public final class SegmentBuilder {
    private final Node total;
    private final BatchKeys keys;
    private final List<TreeWriter> workers;
    private final @Nullable BatchEventWriter events;

    /** The total and the top dimension's nodes, parents first. */
    private final Map<Node, Grouping> topNodes = new LinkedHashMap<>();

    private final List<Node> subtrees = new ArrayList<>();
    /** The levels of those subtrees that are tails. */
    private final List<List<Level>> tails;

    public SegmentBuilder(Template template) {
        CellLayout layout = new CellLayout(template.cube());
        BatchKeys batchKeys = new BatchKeys(template.cube());
        this.total = template.total();
        this.keys = batchKeys;
        this.events = template.cube().keepsEvents() ? new BatchEventWriter(template.cube(), batchKeys) : null;
        this.workers = Stream.generate(() -> new TreeWriter(layout, batchKeys))
                .limit(ParallelRunner.WORKERS)
                .toList();
        topNodes.put(total, new Grouping(layout));
        for (Node node : template.nodes()) {
            if (topNodes.containsKey(node.parent())) {
                if (TopDimensionNodes.has(template, node)) {
                    topNodes.put(node, new Grouping(layout));
                } else {
                    subtrees.add(node);
                }
            }
        }
        // The largest go first, so that the workers end at about the same time.
        subtrees.sort(Comparator.comparingInt(SegmentBuilder::nodes).reversed());
        this.tails = subtrees.stream()
                .map(TailWriter::levels)
                .filter(levels -> !levels.isEmpty())
                .distinct()
                .toList();
    }

    private static int nodes(Node root) {
        return 1 + root.children().stream().mapToInt(SegmentBuilder::nodes).sum();
    }

    /** Writes rows as the segment that follows {@code earlier}. After a failure, drop the builder. */
    public Segment build(BatchColumns rows, List<Segment> earlier, SegmentWriter out) throws IOException {
        if (rows.size() == 0) {
            writeChanges(rows, out);
            keys.addNoMembers(earlier, out);
            return out.finish();
        }
        ParallelRunner runner = ParallelRunner.of(ForkJoinPool.commonPool(), rows.size());
        keys.resolve(rows, earlier, out, runner);
        runner.share(preparations(rows, out), (worker, step) -> step.run(workers.get(worker)));
        runner.share(subtrees, (worker, root) -> {
            workers.get(worker).write(root, above(root), rows.cells(), out);
            if (runner == ParallelRunner.ALONE) {
                ParallelRunner.giveWay(); // A small batch means that the writer keeps up, and has time to spare.
            }
        });
        for (Map.Entry<Node, Grouping> node : topNodes.entrySet()) {
            out.append(node.getKey(), node.getValue().entries);
        }
        return out.finish();
    }

    private void writeChanges(BatchColumns rows, SegmentWriter out) throws IOException {
        if (rows.resolved().isPresent()) {
            long added = 0;
            for (int row = 0; row < rows.size(); row++) {
                added += Math.max(0, rows.cells().count(row));
            }
            rows.resolved().write(added, events != null, out);
        }
    }

    private interface Preparation {
        void run(TreeWriter worker) throws IOException;
    }

    /** Returns what can be done before the subtrees: the events, the top dimension, and the sorts that tails share. */
    private List<Preparation> preparations(BatchColumns rows, SegmentWriter out) {
        List<Preparation> steps = new ArrayList<>();
        BatchEventWriter kept = events;
        if (kept != null) {
            steps.add(worker -> kept.write(rows, out.events()));
        }
        for (List<Level> tail : tails) {
            if (SpineOrder.fits(keys.of(tail), rows.size())
                    && keys.sharedOrder(tail).isPresent()) {
                steps.add(worker -> worker.sorter.sort(tail, rows.size()));
            }
        }
        steps.add(
                Math.min(1, steps.size()),
                worker -> topNodes.forEach((node, grouping) -> {
                    if (node == total) {
                        groupAll(rows, grouping);
                    } else {
                        worker.grouper.group(node, above(node), rows.cells(), grouping);
                    }
                }));
        steps.add(worker -> writeChanges(rows, out));
        return steps;
    }

    private Grouping above(Node node) {
        return Objects.requireNonNull(topNodes.get(node.parent()));
    }

    private void groupAll(BatchColumns rows, Grouping grouping) {
        grouping.reserve(rows.size()); // Every row stays in entry 0, which starts at 0.
        grouping.size = 1;
        grouping.entries.reset(1, total.children().size());
        grouping.entries.cells().sum(rows.cells(), grouping.entryOfRow, 1);
    }
}
