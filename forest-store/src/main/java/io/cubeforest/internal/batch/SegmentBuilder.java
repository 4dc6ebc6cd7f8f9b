package io.cubeforest.internal.batch;

import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.SegmentWriter;
import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The batch update of §6.2, into an empty forest. Going down a spine, each node's order refines its parent's, which
 * amounts to sorting the batch on the spine. The rows that share a subkey are then together, so each effective leaf
 * is written once, with all its deferred aggregates. The subtrees off the spine are built by recursion over the same
 * groups.
 *
 * <p>One builder serves one writer, on one thread at a time, and keeps its arrays from batch to batch.
 */
public final class SegmentBuilder {
    private final Template template;
    private final CellLayout layout;
    private final BatchKeys keys;
    private final Grouper grouper = new Grouper();
    private final List<Grouping> byDepth = new ArrayList<>();

    public SegmentBuilder(Template template) {
        this.template = template;
        this.layout = new CellLayout(template.cube());
        this.keys = new BatchKeys(template.cube());
    }

    /** Writes rows, at least one, as the segment that follows {@code earlier}. After a failure, drop the builder. */
    public Segment build(Rows rows, List<Segment> earlier, SegmentWriter out) throws IOException {
        keys.resolve(rows, earlier, out);
        grouper.reserve(rows.size());
        Grouping total = grouping(0, rows.size());
        total.size = 1;
        Arrays.fill(total.entryOfRow, 0, rows.size(), 0);
        total.entries.reset(1, template.total().children().size());
        total.entries.keys()[0] = 0;
        total.entries.cells().extendEmpty(1);
        total.entries.cells().fold(rows.cells(), total.entryOfRow);
        writeTree(template.total(), total, rows, out);
        return out.finish();
    }

    private Grouping grouping(int depth, int rows) {
        if (depth == byDepth.size()) {
            byDepth.add(new Grouping(layout));
        }
        byDepth.get(depth).reserve(rows);
        return byDepth.get(depth);
    }

    private void writeTree(Node node, Grouping grouping, Rows rows, SegmentWriter out) throws IOException {
        for (Node child : node.children()) {
            Grouping finer = grouping(child.path().size(), rows.size());
            grouper.group(child, grouping, keys.order(child.level()), rows.cells(), finer);
            writeTree(child, finer, rows, out);
        }
        out.append(node, grouping.entries);
    }
}
