package io.cubeforest.bench.btree;

import io.cubeforest.bench.workload.Total;
import io.cubeforest.cube.Level;
import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.IntStream;

/** A cube forest as the paper builds it: updated in place, in B-trees of 1 KiB pages behind 30 buffers. */
public final class BTreeForest {
    private final Template template;
    private final BufferPool pool = new BufferPool();
    private final List<Spine> trees;
    private final int[] roots;
    private final List<NavigableSet<Integer>> domains = new ArrayList<>();
    private Total total = Total.NONE;

    /** A query's result, and the pages that it read, starting from empty buffers. */
    public record Answer(Total total, long transfers) {}

    public BTreeForest(Template template) {
        this.template = template;
        this.trees = template.total().children().stream()
                .map(top -> new Spine(template, top, pool))
                .toList();
        this.roots = trees.stream().mapToInt(tree -> pool.allocate()).toArray();
        template.cube().levels().forEach(level -> domains.add(new TreeSet<>()));
    }

    /** Inserts a relation in batches, from empty buffers, and returns the pages read and written. */
    public long insert(Relation relation, int batchSize) {
        long before = pool.transfers();
        for (int from = 0; from < relation.size(); from += batchSize) {
            int[] rows = IntStream.range(from, Math.min(relation.size(), from + batchSize))
                    .toArray();
            for (int tree = 0; tree < roots.length; tree++) {
                trees.get(tree).update(roots[tree], relation, rows, 0, rows.length);
            }
        }
        pool.flush();
        total = total.plus(new Total(
                relation.size(),
                IntStream.range(0, relation.size()).mapToLong(relation::value).sum()));
        for (Level level : template.cube().levels()) {
            Arrays.stream(relation.column(level)).distinct().forEach(domains.get(level.index())::add);
        }
        return pool.transfers() - before;
    }

    /**
     * Answers a point query on the cheapest complete path (§3.2.1). Where the path has an attribute that the query
     * lacks, it searches for each of that attribute's possible values.
     */
    public Answer query(Map<Level, Integer> point) {
        Node end = template.nodes().stream()
                .filter(node -> node.path().containsAll(point.keySet()))
                .min(Comparator.comparingDouble(node -> node.path().stream()
                        .mapToDouble(level -> values(point, level).size())
                        .reduce(1, (a, b) -> a * b)))
                .orElseThrow(() -> new IllegalArgumentException("no path has all of " + point.keySet()));
        long before = pool.transfers();
        Total result = end.path().isEmpty() ? total : enter(trees, roots, 0, new Search(point, end.path()));
        pool.flush();
        return new Answer(result, pool.transfers() - before);
    }

    public long bytes() {
        return (long) pool.pageCount() * BufferPool.PAGE_WORDS * Integer.BYTES;
    }

    private record Search(Map<Level, Integer> point, List<Level> path) {}

    /** Goes on into the one of several sibling spines that the path takes. */
    private Total enter(List<Spine> spines, int[] pages, int depth, Search search) {
        for (int tree = 0; ; tree++) {
            Spine spine = spines.get(tree);
            if (spine.nodes().get(0).level() == search.path().get(depth)) {
                return search(spine, pages[tree], new int[spine.nodes().size()], 0, search);
            }
        }
    }

    private Total search(Spine spine, int root, int[] key, int subkey, Search search) {
        Node node = spine.nodes().get(subkey);
        int depth = node.path().size();
        boolean ends = depth == search.path().size();
        boolean stays = !ends
                && subkey + 1 < key.length
                && spine.nodes().get(subkey + 1).level() == search.path().get(depth);
        Total sum = Total.NONE;
        for (int value : values(search.point(), node.level())) {
            key[subkey] = value;
            if (stays) {
                sum = sum.plus(search(spine, root, key, subkey + 1, search));
                continue;
            }
            int[] leaf = spine.index().find(root, key, subkey + 1);
            if (leaf != null) {
                int[] pages = Arrays.copyOfRange(leaf, PageFormat.ROOTS, leaf.length);
                sum = sum.plus(ends ? PageFormat.total(leaf, 0) : enter(spine.subtrees(subkey), pages, depth, search));
            }
        }
        return sum;
    }

    private NavigableSet<Integer> values(Map<Level, Integer> point, Level level) {
        Integer value = point.get(level);
        return value == null ? domains.get(level.index()) : new TreeSet<>(List.of(value));
    }
}
