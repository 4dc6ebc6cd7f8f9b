package io.cubeforest.cluster.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import java.util.UUID;

/** A cube as nodes tell each other of it: its file once, and from then on the file's digest. */
record CubeDigest(Cube cube, String file, String digest) {
    static CubeDigest of(Cube cube) {
        String file = CubeFile.format(cube);
        return new CubeDigest(
                cube, file, UUID.nameUUIDFromBytes(file.getBytes(UTF_8)).toString());
    }
}
