package io.cubeforest.cluster.router;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.ForestSpec;
import java.util.ArrayList;
import java.util.List;

/** Numbers cubes so that those whose aggregates may be added up have one number. Their forests may differ. */
final class SchemaCompatibility {
    record Known(Cube cube, int meaning) {}

    private final List<Cube> distinct = new ArrayList<>();

    synchronized Known of(Cube cube) {
        Cube plain = cube.withForest(ForestSpec.full(cube.dimensions()));
        for (int meaning = 0; meaning < distinct.size(); meaning++) {
            if (CubeFile.differences(distinct.get(meaning), plain).isEmpty()) {
                return new Known(cube, meaning);
            }
        }
        distinct.add(plain);
        return new Known(cube, distinct.size() - 1);
    }
}
