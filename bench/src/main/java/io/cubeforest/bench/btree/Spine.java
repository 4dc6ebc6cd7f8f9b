package io.cubeforest.bench.btree;

import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** One spine of a template, with its index and the spines that hang off it. It runs the batch update of §6.2. */
final class Spine {
    private final BufferPool pool;
    private final List<Node> nodes = new ArrayList<>();
    private final List<List<Spine>> subtrees = new ArrayList<>();
    private final PageFormat format;
    private final SpineIndex index;

    Spine(Template template, Node top, BufferPool pool) {
        this.pool = pool;
        for (Node node = top; node != null; ) {
            Node next = template.spineChild(node).orElse(null);
            nodes.add(node);
            subtrees.add(node.children().stream()
                    .filter(child -> child != next)
                    .map(child -> new Spine(template, child, pool))
                    .toList());
            node = next;
        }
        this.format = new PageFormat(subtrees.stream().mapToInt(List::size).toArray());
        this.index = new SpineIndex(pool, format);
    }

    List<Node> nodes() {
        return nodes;
    }

    /** Returns the spines whose roots an effective leaf for this subkey points to. */
    List<Spine> subtrees(int subkey) {
        return subtrees.get(subkey);
    }

    PageFormat format() {
        return format;
    }

    SpineIndex index() {
        return index;
    }

    /** Adds the tuples {@code rows[from..to)} to the tree at {@code root}. It reorders that range. */
    void update(int root, Relation relation, int[] rows, int from, int to) {
        int length = nodes.size();
        int[][] columns = new int[length][];
        Arrays.setAll(columns, subkey -> relation.column(nodes.get(subkey).level()));
        sort(columns, 0, rows, from, to);

        // For each subkey: where its run of tuples started, and its deferred sum.
        int[] starts = new int[length];
        long[] sums = new long[length];
        int[][] roots = new int[length][];
        Arrays.fill(starts, from);
        Arrays.setAll(roots, subkey -> new int[subtrees(subkey).size()]);
        int[] key = new int[length];
        for (int i = from; i < to; i++) {
            int end = i + 1;
            int continuing = 0;
            for (int subkey = 0; subkey < length; subkey++) {
                key[subkey] = columns[subkey][rows[i]];
                sums[subkey] = Math.addExact(sums[subkey], relation.value(rows[i]));
                continuing += continuing == subkey && end < to && columns[subkey][rows[end]] == key[subkey] ? 1 : 0;
            }
            if (continuing == length) {
                continue;
            }
            index.update(root, key, continuing, (subkey, words, leaf) -> {
                PageFormat.add(words, leaf, end - starts[subkey], sums[subkey]);
                openSubtrees(words, leaf + PageFormat.ROOTS, roots[subkey]);
            });
            // Longer subkeys go first, since their runs lie within those that the shorter ones will reorder.
            for (int subkey = length - 1; subkey >= continuing; subkey--) {
                for (int tree = 0; tree < roots[subkey].length; tree++) {
                    subtrees(subkey).get(tree).update(roots[subkey][tree], relation, rows, starts[subkey], end);
                }
                starts[subkey] = end;
                sums[subkey] = 0;
            }
        }
    }

    private void openSubtrees(int[] words, int at, int[] roots) {
        for (int tree = 0; tree < roots.length; tree++) {
            if (words[at + tree] == BufferPool.NONE) {
                words[at + tree] = pool.allocate();
            }
            roots[tree] = words[at + tree];
        }
    }

    /** Sorts on one attribute, and then each run of equal values on the next. */
    private static void sort(int[][] columns, int attribute, int[] rows, int from, int to) {
        if (to - from < 2 || attribute == columns.length) {
            return;
        }
        int[] column = columns[attribute];
        long[] pairs = new long[to - from];
        Arrays.setAll(pairs, i -> (long) column[rows[from + i]] << Integer.SIZE | rows[from + i]);
        Arrays.sort(pairs);
        for (int i = 0; i < pairs.length; i++) {
            rows[from + i] = (int) pairs[i];
        }
        int start = from;
        for (int i = from + 1; i <= to; i++) {
            if (i == to || column[rows[i]] != column[rows[start]]) {
                sort(columns, attribute + 1, rows, start, i);
                start = i;
            }
        }
    }
}
