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
    final SpineSorter sorter;
    final Grouper grouper;

    private final CellLayout layout;
    private final TailWriter tails;
    private final List<Grouping> byDepth = new ArrayList<>();

    TreeWriter(CellLayout layout, BatchKeys keys) {
        this.layout = layout;
        this.sorter = new SpineSorter(keys);
        this.grouper = new Grouper(keys, sorter);
        this.tails = new TailWriter(layout, keys, sorter);
    }

    void write(Node node, Grouping parent, Cells rows, SegmentWriter out) throws IOException {
        write(node, parent, rows, out, 0);
    }

    private void write(Node node, Grouping parent, Cells rows, SegmentWriter out, int depth) throws IOException {
        if (tails.takes(node, rows.size())) {
            tails.write(node, parent, rows, out);
            return;
        }
        if (depth == byDepth.size()) {
            byDepth.add(new Grouping(layout));
        }
        Grouping grouping = byDepth.get(depth);
        grouper.group(node, parent, rows, grouping);
        for (Node child : node.children()) {
            write(child, grouping, rows, out, depth + 1);
        }
        out.append(node, grouping.entries);
    }
}
