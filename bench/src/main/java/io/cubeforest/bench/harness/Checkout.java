package io.cubeforest.bench.harness;

import java.net.URISyntaxException;
import java.nio.file.Path;

/** The checkout that the benchmarks were built in. */
public final class Checkout {
    private Checkout() {}

    public static Path root() {
        try {
            // The jar, or the directory of classes, is in bench/target.
            return Path.of(Checkout.class
                            .getProtectionDomain()
                            .getCodeSource()
                            .getLocation()
                            .toURI())
                    .resolveSibling("../..")
                    .normalize();
        } catch (URISyntaxException e) {
            throw new IllegalStateException(e);
        }
    }
}
