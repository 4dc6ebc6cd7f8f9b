package io.cubeforest.template;

import io.cubeforest.cube.Level;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A node of a template. It holds one entry for each combination of members on its path that has events. */
public final class Node {
    private final @Nullable Node parent;
    private final List<Level> path;
    private final long determinedMask;
    private final List<Node> children = new ArrayList<>();
    private final List<Node> childrenView = Collections.unmodifiableList(children);
    private final int childIndex;
    int id;
    boolean pruned;
    boolean partial;

    Node() {
        this.parent = null;
        this.path = List.of();
        this.determinedMask = 0;
        this.childIndex = 0;
    }

    private Node(Node parent, Level level) {
        List<Level> levels = new ArrayList<>(parent.path);
        levels.add(level);
        this.parent = parent;
        this.path = List.copyOf(levels);
        this.determinedMask = Level.determinedMask(levels);
        this.childIndex = parent.children.size();
    }

    Node addChild(Level level) {
        Node child = new Node(this, level);
        children.add(child);
        return child;
    }

    /** Returns the position in {@link Template#nodes}. */
    public int id() {
        return id;
    }

    /** Returns the node above, or null for the total. */
    public @Nullable Node parent() {
        return parent;
    }

    /** Returns the position among the parent's children. */
    public int childIndex() {
        return childIndex;
    }

    public List<Node> children() {
        return childrenView;
    }

    /** Returns the levels from the root of the tree down to this node: the paper's pathattrib. */
    public List<Level> path() {
        return path;
    }

    /** Returns the level that this node indexes. The total has none. */
    public Level level() {
        if (path.isEmpty()) {
            throw new IllegalStateException("the total has no level");
        }
        return path.get(path.size() - 1);
    }

    /** Returns one bit, by {@link Level#index}, for each level whose member an entry here fixes. */
    public long determinedMask() {
        return determinedMask;
    }

    public boolean isLeaf() {
        return children.isEmpty();
    }

    /** Tells whether pruning took subtrees from this node (§5.1). It keeps its own aggregates. */
    public boolean isPruned() {
        return pruned;
    }

    /** Tells whether this is only the leading part of a hand-written node of several levels. */
    public boolean isPartial() {
        return partial;
    }

    /** Returns the path, such as {@code year/month/country}, or {@code total}. */
    @Override
    public String toString() {
        if (parent == null) {
            return "total";
        }
        return parent.parent == null ? level().name() : parent + (parent.partial ? "+" : "/") + level();
    }
}
