package io.cubeforest.cube;

import com.dynatrace.hash4j.hashing.Hashing;
import io.cubeforest.error.CubeforestException;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The {@code forest} section of a cube file. A node of a hierarchically split forest is named by the finest level
 * on its path in each dimension, top first.
 */
public final class ForestSpec {
    static final String NO_WHOLE_PATH =
            "'retention' needs a path under forest.trees with the finest level of every dimension";

    private final List<Dimension> order;
    private final List<Level> prunedLevels;
    private final List<List<Level>> prunedNodes;
    private final List<List<Level>> keptNodes;
    private final List<List<List<Level>>> trees;
    private final @Nullable Bound bound;

    private boolean auto;
    private @Nullable String chosenFor;

    /** The setting under which a store plans its own forest. */
    record Bound(String key, int value) {}

    ForestSpec(
            List<Dimension> order,
            List<Level> prunedLevels,
            List<List<Level>> prunedNodes,
            List<List<Level>> keptNodes,
            List<List<List<Level>>> trees,
            @Nullable Bound bound) {
        this.order = List.copyOf(order);
        this.prunedLevels = List.copyOf(prunedLevels);
        this.prunedNodes = prunedNodes.stream().map(List::copyOf).toList();
        this.keptNodes = keptNodes.stream().map(List::copyOf).toList();
        this.trees = List.copyOf(trees);
        this.bound = bound;
    }

    /** Returns this forest with other settings for tuning. */
    ForestSpec with(boolean tunesItself, @Nullable String digest) {
        ForestSpec copy = new ForestSpec(order, prunedLevels, prunedNodes, keptNodes, trees, bound);
        copy.auto = tunesItself;
        copy.chosenFor = digest;
        return copy;
    }

    /**
     * Returns this forest, which must be a list of paths, as a store's own choice in place of another: the cube file's, or
     * an earlier choice. A writer with that cube file then goes on with this one.
     */
    public ForestSpec chosenFor(ForestSpec replaced) {
        return with(replaced.auto, replaced.chosenFor != null ? replaced.chosenFor : replaced.digest());
    }

    /** Tells whether a store chose this forest, by planning or by tuning. */
    public boolean isChosen() {
        return chosenFor != null;
    }

    /** Tells whether a store that has this forest keeps it under a cube file that has another. */
    public boolean standsInFor(ForestSpec declared) {
        return declared.isUnplanned() || (chosenFor != null && chosenFor.equals(declared.digest()));
    }

    /** Returns a forest that {@link #standsInFor} another, tuning itself if that does. */
    public ForestSpec under(ForestSpec declared) {
        return with(declared.auto, chosenFor);
    }

    /** Tells whether the store changes its forest by itself, to suit the questions that it is asked. */
    public boolean isAuto() {
        return auto;
    }

    Optional<String> replacedDigest() {
        return Optional.ofNullable(chosenFor);
    }

    private String digest() {
        return "x"
                + HexFormat.of()
                        .toHexDigits(Hashing.xxh3_64().hashCharsToLong(String.join("\n", CubeFormatter.paths(this))));
    }

    /** Returns the full hierarchically split forest with the dimensions in this order, top first. */
    public static ForestSpec full(List<Dimension> order) {
        return new ForestSpec(order, List.of(), List.of(), List.of(), List.of(), null);
    }

    ForestSpec plannedUnder(String key, int value) {
        return new ForestSpec(order, List.of(), List.of(), List.of(), List.of(), new Bound(key, value));
    }

    /** Returns a forest in this order that is yet to be planned, under the bound of an {@link #isUnplanned} one. */
    public ForestSpec plannedLike(ForestSpec unplanned) {
        return new ForestSpec(order, List.of(), List.of(), List.of(), List.of(), unplanned.bound)
                .with(unplanned.auto, null);
    }

    /** Returns the forest of just these paths, in place of this one. Each is a list of levels, top first. */
    public ForestSpec withPaths(List<List<Level>> paths) {
        return new ForestSpec(
                order,
                List.of(),
                List.of(),
                List.of(),
                paths.stream().map(path -> path.stream().map(List::of).toList()).toList(),
                null);
    }

    /** Returns this forest with these levels pruned everywhere and these nodes pruned, in place of its own. */
    public ForestSpec pruning(List<Level> levels, List<List<Level>> nodes) {
        return new ForestSpec(order, levels, nodes, keptNodes, trees, bound);
    }

    /** Returns this forest with these nodes kept in spite of pruning (§6.5), in place of its own. */
    public ForestSpec keeping(List<List<Level>> nodes) {
        return new ForestSpec(order, prunedLevels, prunedNodes, nodes, trees, bound);
    }

    /**
     * Returns this forest over the levels and dimensions of another cube, for {@link Cube#withForest}. That cube must
     * have the same levels in the same order, as one that differs only in retention or in how input is spelled does.
     */
    public ForestSpec rebind(Cube cube) {
        List<Level> own =
                order.stream().flatMap(dimension -> dimension.levels().stream()).toList();
        if (own.size() != cube.levels().size()
                || !own.stream().allMatch(level -> isAlike(level, cube.levels().get(level.index())))) {
            throw CubeforestException.invalid(
                    "a forest over the levels " + own + " does not fit a cube with the levels " + cube.levels());
        }
        if (cube.retentionDays().isPresent() && !hasWholePath(cube)) {
            throw CubeforestException.invalid(NO_WHOLE_PATH);
        }
        UnaryOperator<List<Level>> levels = old ->
                old.stream().map(level -> cube.levels().get(level.index())).toList();
        return new ForestSpec(
                        order.stream()
                                .map(dimension -> cube.dimensions().get(dimension.index()))
                                .toList(),
                        levels.apply(prunedLevels),
                        prunedNodes.stream().map(levels).toList(),
                        keptNodes.stream().map(levels).toList(),
                        trees.stream()
                                .map(path -> path.stream().map(levels).toList())
                                .toList(),
                        bound)
                .with(auto, chosenFor);
    }

    private static boolean isAlike(Level one, Level other) {
        return one.name().equals(other.name())
                && one.dimensionIndex() == other.dimensionIndex()
                && one.determinedMask() == other.determinedMask();
    }

    /** Retention drops old days by making the forest again from the events, or from the node that has every level. */
    boolean hasWholePath(Cube cube) {
        long all = Level.determinedMask(cube.levels());
        return cube.keepsEvents()
                || trees.isEmpty()
                || trees.stream()
                        .anyMatch(path -> Level.determinedMask(
                                        path.stream().flatMap(List::stream).toList())
                                == all);
    }

    /** Returns the dimensions, top first. */
    public List<Dimension> order() {
        return order;
    }

    public List<Level> prunedLevels() {
        return prunedLevels;
    }

    public List<List<Level>> prunedNodes() {
        return prunedNodes;
    }

    public List<List<Level>> keptNodes() {
        return keptNodes;
    }

    /**
     * Returns a hand-written forest (§2.3) as rooted paths, each a list of nodes, each a list of levels. Paths
     * that start alike share those nodes. It is empty for a hierarchically split forest.
     */
    public List<List<List<Level>>> trees() {
        return trees;
    }

    /** Returns the bound on a point query's search cost under which a new store plans its own forest. */
    public OptionalLong maxSearchCost() {
        return bound("max_search_cost").stream().asLongStream().findAny();
    }

    /** Returns the entries for each 100 events within which a new store that keeps its events plans its own forest. */
    public OptionalInt sizeBudget() {
        return bound("size_budget");
    }

    /** Returns the events for each entry up to which a node gets no subtrees, when a new store plans its own forest. */
    public OptionalInt leafEvents() {
        return bound("leaf_events");
    }

    private OptionalInt bound(String key) {
        return bound != null && bound.key().equals(key) ? OptionalInt.of(bound.value()) : OptionalInt.empty();
    }

    /** Tells whether this only states a bound, under which a new store plans its forest from its first batch. */
    public boolean isUnplanned() {
        return bound != null;
    }
}
