package io.cubeforest.internal.batch;

import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.segment.Entries;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.SegmentWriter;
import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The batch update of §6.2, into an empty forest. Going down a spine, each node's order refines its parent's by one
 * stable counting pass, which amounts to sorting the batch on the spine. One walk then finds the rows that share a
 * subkey, so each effective leaf is written once, with all its deferred aggregates. The subtrees off the spine are
 * built by recursion over the same groups.
 *
 * <p>One builder serves one writer, on one thread at a time, and keeps its arrays from batch to batch.
 */
public final class SegmentBuilder {
    private final Template template;
    private final CellLayout layout;
    private final BatchKeys keys;
    private final List<Grouping> byDepth = new ArrayList<>();
    private int[] order = {};
    private int[] next = {};
    private long[] subkeys = {};

    /** The rows of a batch, grouped into the entries of one node. */
    private static final class Grouping {
        final Entries entries;
        int size;

        /** The entry of each row. */
        int[] entryOfRow = {};

        /** Where each entry's rows start in the node's order. */
        int[] starts = {};

        Grouping(CellLayout layout) {
            this.entries = new Entries(layout);
        }
    }

    public SegmentBuilder(Template template) {
        this.template = template;
        this.layout = new CellLayout(template.cube());
        this.keys = new BatchKeys(template.cube());
    }

    /** Writes rows, at least one, as the segment that follows {@code earlier}. After a failure, drop the builder. */
    public Segment build(Rows rows, List<Segment> earlier, SegmentWriter out) throws IOException {
        if (order.length < rows.size()) {
            order = new int[rows.size()];
            next = new int[rows.size()];
            subkeys = new long[rows.size()];
        }
        keys.resolve(rows, earlier, out, subkeys);
        Grouping total = grouping(0, rows.size());
        total.size = 1;
        total.starts[0] = 0;
        Arrays.fill(total.entryOfRow, 0, rows.size(), 0);
        total.entries.reset(1, template.total().children().size());
        total.entries.keys()[0] = 0;
        writeTree(template.total(), total, rows, out);
        return out.finish();
    }

    private Grouping grouping(int depth, int rows) {
        if (depth == byDepth.size()) {
            byDepth.add(new Grouping(layout));
        }
        Grouping grouping = byDepth.get(depth);
        if (grouping.entryOfRow.length < rows) {
            grouping.entryOfRow = new int[rows];
            grouping.starts = new int[rows + 1];
        }
        return grouping;
    }

    private void writeTree(Node node, Grouping grouping, Rows rows, SegmentWriter out) throws IOException {
        grouping.entries.cells().fold(rows.cells(), grouping.entryOfRow);
        for (Node child : node.children()) {
            Grouping finer = grouping(child.path().size(), rows.size());
            sortWithin(grouping, keys.order(child.level()), rows.size());
            group(finer, rows.size());
            finer.entries.reset(finer.size, child.children().size());
            link(finer, grouping.entries.childEnds(child.childIndex()));
            writeTree(child, finer, rows, out);
        }
        out.append(node, grouping.entries);
    }

    /** Orders the rows by their parent entry and then by the level's key, and notes both as their subkey. */
    private void sortWithin(Grouping parent, LevelOrder level, int rows) {
        System.arraycopy(parent.starts, 0, next, 0, parent.size);
        int[] entryOfRow = parent.entryOfRow;
        long[] sorted = level.sorted;
        for (int i = 0; i < rows; i++) {
            int row = (int) sorted[i];
            int entry = entryOfRow[row];
            int place = next[entry]++;
            order[place] = row;
            subkeys[place] = (long) entry << 32 | sorted[i] >>> 32;
        }
    }

    /** Starts an entry wherever the subkey changes, and leaves one subkey for each. It has no branch to mispredict. */
    private void group(Grouping grouping, int rows) {
        int[] entryOfRow = grouping.entryOfRow;
        int[] starts = grouping.starts;
        long previous = -1;
        int entry = -1;
        for (int place = 0; place < rows; place++) {
            long subkey = subkeys[place];
            entry += (int) ((previous - subkey) >>> 63);
            previous = subkey;
            subkeys[entry] = subkey;
            entryOfRow[order[place]] = entry;
            starts[entry + 1] = place + 1;
        }
        starts[0] = 0;
        grouping.size = entry + 1;
    }

    private void link(Grouping grouping, long[] parentEnds) {
        long[] entryKeys = grouping.entries.keys();
        for (int entry = 0, size = grouping.size; entry < size; entry++) {
            entryKeys[entry] = (int) subkeys[entry];
            parentEnds[(int) (subkeys[entry] >>> 32)] = entry + 1L;
        }
    }
}
