package io.cubeforest.cli;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.store.Batch;
import io.cubeforest.store.StoreWriter;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** A small store for the tests of commands that query. */
public final class CitySales {
    public static final String BY_CITY = "SELECT city, sum(amount) AS total, count(*) AS n FROM sales GROUP BY city";

    private static final Cube CUBE = CubeFile.parse(
            "{name: sales, dimensions: [{name: place, levels: [city]}], measures: [{name: amount, scale: 2}]}", "test");

    private CitySales() {}

    /** Commits a sale in each city, of -5.00, 45.00, 95.00 and so on. */
    public static Path store(Path directory, String... cities) {
        List<String> all = Arrays.asList(cities);
        Batch batch = new Batch(CUBE, all.size());
        for (int i = 0; i < all.size(); i++) {
            if (all.get(i) != null) {
                batch.setText(CUBE.level("city"), all.get(i));
            }
            batch.setUnscaled(CUBE.measure("amount"), i * 5000L - 500).add();
        }
        try (StoreWriter writer = StoreWriter.open(directory, CUBE)) {
            writer.append(batch);
            writer.commit(writer.progress());
        }
        return directory;
    }
}
