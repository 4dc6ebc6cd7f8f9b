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
    private final RetentionCutoff cutoff;
    private final MemberDictionary[] members;
    private final TimeMembers[] timeMembers;
    private final TimeRange[] times;
    private final int[] firstKeys;
    private final int[] endKeys;
    private final long[] entries;
    private final RemovedEvents removed;

    public Forest(Template template, List<Segment> segments, RetentionCutoff cutoff) {
        this(
                template,
                segments,
                cutoff,
                template.cube().levels().stream()
                        .map(level -> Segment.members(segments, level))
                        .toArray(MemberDictionary[]::new));
    }

    private Forest(Template template, List<Segment> segments, RetentionCutoff cutoff, MemberDictionary[] members) {
        Cube cube = template.cube();
        this.template = template;
        this.layout = new CellLayout(cube);
        this.eventLayout = new EventLayout(cube);
        this.segments = List.copyOf(segments);
        this.cutoff = segments.stream().anyMatch(cutoff::expiresAnyOf) ? cutoff : RetentionCutoff.NONE;
        this.members = members;
        this.removed = new RemovedEvents(segments);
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

    /** Returns the hour before which the segments' events are hidden. It keeps all unless they really have such events. */
    public RetentionCutoff cutoff() {
        return cutoff;
    }

    /** Returns the least key of a level whose events are not hidden. Only the level that the cutoff is cut at has one above 0. */
    public int firstRetainedKey(Level level) {
        return !cutoff.keepsAll()
                        && level.equals(
                                cube().dimensions().get(cutoff.dimension()).finest())
                ? timeMembers(level).key(cutoff.hour())
                : 0;
    }

    /** Returns the forest of some of the segments, with the members of all. */
    public Forest over(List<Segment> some) {
        return new Forest(template, some, cutoff, members);
    }

    /** Returns the forest with no event hidden. */
    public Forest withExpired() {
        return new Forest(template, segments, RetentionCutoff.NONE, members);
    }

    public RemovedEvents removed() {
        return removed;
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
