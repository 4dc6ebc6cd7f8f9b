package io.cubeforest.internal.batch;

import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.cells.Cells;
import io.cubeforest.internal.segment.SegmentWriter;
import io.cubeforest.template.Node;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Writes whole subtrees by recursion, with scratch arrays of its own. */
final class TreeWriter {
    private final CellLayout layout;
    private final BatchKeys keys;
    private final Grouper grouper = new Grouper();
    private final List<Grouping> byDepth = new ArrayList<>();

    TreeWriter(CellLayout layout, BatchKeys keys) {
        this.layout = layout;
        this.keys = keys;
    }

    /** Groups the rows for one node, and fills in its parent's child ends. */
    void group(Node node, Grouping parent, Cells rows, Grouping grouping) {
        grouper.reserve(rows.size());
        grouping.reserve(rows.size());
        grouper.group(node, parent, keys.order(node.level()), rows, grouping);
    }

    void write(Node node, Grouping parent, Cells rows, SegmentWriter out) throws IOException {
        write(node, parent, rows, out, 0);
    }

    private void write(Node node, Grouping parent, Cells rows, SegmentWriter out, int depth) throws IOException {
        if (depth == byDepth.size()) {
            byDepth.add(new Grouping(layout));
        }
        Grouping grouping = byDepth.get(depth);
        group(node, parent, rows, grouping);
        for (Node child : node.children()) {
            write(child, grouping, rows, out, depth + 1);
        }
        out.append(node, grouping.entries);
    }
}
