package io.cubeforest.service.plan;

import io.cubeforest.cube.Cube;

/** A parsed question. It is planned for each answer, since the cube may change between snapshots. */
@FunctionalInterface
public interface Statement {
    Plan plan(Cube cube);
}
