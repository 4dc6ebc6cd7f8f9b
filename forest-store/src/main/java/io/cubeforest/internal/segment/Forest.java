package io.cubeforest.internal.segment;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.dictionary.MemberDictionary;
import io.cubeforest.internal.values.TimeMembers;
import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** The segments of one snapshot seen as one forest, with the sizes that path choice needs. It owns none of them. */
public final class Forest {
    /** What {@link #ancestors} gives for a level and itself. */
    public static final IntUnaryOperator SAME = id -> id;

    private final Template template;
    private final CellLayout layout;
    private final EventLayout eventLayout;
    private final List<Segment> segments;
    private final MemberDictionary[] members;
    private final TimeMembers[] timeMembers;
    private final TimeRange[] times;
    private final int[] firstKeys;
    private final int[] endKeys;
    private final long[] entries;

    public Forest(Template template, List<Segment> segments) {
        Cube cube = template.cube();
        this.template = template;
        this.layout = new CellLayout(cube);
        this.eventLayout = new EventLayout(cube);
        this.segments = List.copyOf(segments);
        this.members = cube.levels().stream()
                .map(level -> Segment.members(segments, level))
                .toArray(MemberDictionary[]::new);
        this.times = new TimeRange[cube.dimensions().size()];
        this.entries = new long[template.nodes().size()];
        Arrays.fill(times, TimeRange.EMPTY);
        for (Segment segment : segments) {
            Arrays.setAll(times, dimension -> times[dimension].union(segment.times(dimension)));
            template.nodes()
                    .forEach(node -> entries[node.id()] += segment.run(node).size());
        }
        this.timeMembers = new TimeMembers[members.length];
        this.firstKeys = new int[members.length];
        this.endKeys = new int[members.length];
        for (Level level : cube.levels()) {
            int index = level.index();
            TimeRange extent = times[level.dimensionIndex()];
            endKeys[index] = members[index].size();
            if (level.unit() != null) {
                timeMembers[index] = new TimeMembers(level);
                firstKeys[index] = extent.isEmpty() ? 0 : timeMembers[index].key(extent.first());
                endKeys[index] = extent.isEmpty() ? 0 : timeMembers[index].key(extent.last()) + 1;
            }
        }
    }

    public Template template() {
        return template;
    }

    public Cube cube() {
        return template.cube();
    }

    public CellLayout layout() {
        return layout;
    }

    public EventLayout eventLayout() {
        return eventLayout;
    }

    public List<Segment> segments() {
        return segments;
    }

    /** Returns the members of a plain level. */
    public MemberDictionary members(Level level) {
        return members[level.index()];
    }

    /** Returns the members of a time level. */
    public TimeMembers timeMembers(Level level) {
        return timeMembers[level.index()];
    }

    public TimeRange times(int dimension) {
        return times[dimension];
    }

    /** Returns the least key that a level's entries can have. */
    public int firstKey(Level level) {
        return firstKeys[level.index()];
    }

    /** Returns the key after the greatest that a level's entries can have. */
    public int endKey(Level level) {
        return endKeys[level.index()];
    }

    /** Returns a node's entries over all segments. */
    public long entries(Node node) {
        return entries[node.id()];
    }

    /** Maps the members of a plain level to those of a level that it determines. */
    public IntUnaryOperator ancestors(Level level, Level ancestor) {
        if (level == ancestor) {
            return SAME;
        }
        for (int i = 0; ; i++) {
            Level parent = level.parents().get(i);
            if (parent.determines(ancestor)) {
                int which = i;
                MemberDictionary here = members(level);
                IntUnaryOperator up = id -> here.parent(id, which);
                return parent == ancestor ? up : up.andThen(ancestors(parent, ancestor));
            }
        }
    }
}
