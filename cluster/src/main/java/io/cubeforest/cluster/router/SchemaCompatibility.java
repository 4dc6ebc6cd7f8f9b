package io.cubeforest.cluster.router;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.ForestSpec;
import java.util.ArrayList;
import java.util.List;

/** Numbers cubes so that those whose aggregates may be added up have one number. Their forests may differ. */
final class SchemaCompatibility {
    record Schema(Cube cube, int schemaId) {}

    private final List<Cube> distinct = new ArrayList<>();

    synchronized Schema of(Cube cube) {
        Cube plain = cube.withForest(ForestSpec.full(cube.dimensions()));
        for (int schemaId = 0; schemaId < distinct.size(); schemaId++) {
            if (CubeFile.differences(distinct.get(schemaId), plain).isEmpty()) {
                return new Schema(cube, schemaId);
            }
        }
        distinct.add(plain);
        return new Schema(cube, distinct.size() - 1);
    }
}
