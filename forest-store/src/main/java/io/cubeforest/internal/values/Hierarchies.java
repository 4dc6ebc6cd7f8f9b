package io.cubeforest.internal.values;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import java.util.ArrayList;
import java.util.List;

/** Walks up and down a cube's levels. */
public final class Hierarchies {
    private Hierarchies() {}

    /** Returns the levels in a {@link Level#determinedMask} that have no finer level in it, in the cube's order. */
    public static List<Level> finest(Cube cube, long mask) {
        long ancestors = 0;
        for (Level level : cube.levels()) {
            if ((mask >>> level.index() & 1) != 0) {
                ancestors |= Level.determinedMask(level.parents());
            }
        }
        long finest = mask & ~ancestors;
        return cube.levels().stream()
                .filter(level -> (finest >>> level.index() & 1) != 0)
                .toList();
    }

    /** Returns the levels from the top of a level's first hierarchy down to it, in a list of the caller's own. */
    public static List<Level> pathTo(Level level) {
        List<Level> path = level.parents().isEmpty()
                ? new ArrayList<>()
                : pathTo(level.parents().get(0));
        path.add(level);
        return path;
    }
}
