package io.cubeforest.formats.event;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Measure;
import io.cubeforest.formats.value.Numbers;
import io.cubeforest.store.Batch;
import java.math.BigDecimal;
import java.util.Arrays;

/** Holds the numbers of one event until all have come, and then multiplies each measure's factors. */
final class MeasureProducts {
    private final Measure[] measures;
    private final int[][] factors;
    private final boolean[] present;
    private final long[] unscaled;
    private final int[] scales;
    /** The value where {@link #unscaled} is {@link Numbers#NONE}. */
    private final BigDecimal[] wide;

    MeasureProducts(Cube cube, Fields fields) {
        this.measures = cube.measures().toArray(Measure[]::new);
        this.factors = cube.measures().stream()
                .map(measure -> measure.fields().stream()
                        .mapToInt(field -> fields.indexOf(field.name()))
                        .toArray())
                .toArray(int[][]::new);
        this.present = new boolean[fields.size()];
        this.unscaled = new long[fields.size()];
        this.scales = new int[fields.size()];
        this.wide = new BigDecimal[fields.size()];
    }

    BigDecimal value(int field) {
        return unscaled[field] == Numbers.NONE ? wide[field] : BigDecimal.valueOf(unscaled[field], scales[field]);
    }

    void set(int field, long value, int scale) {
        present[field] = true;
        unscaled[field] = value;
        scales[field] = scale;
    }

    void set(int field, BigDecimal value) {
        set(field, Numbers.NONE, 0);
        wide[field] = value;
    }

    void clear() {
        Arrays.fill(present, false);
    }

    void writeTo(Batch batch) {
        for (int m = 0; m < measures.length; m++) {
            long product = 1;
            int scale = 0;
            boolean complete = true;
            for (int field : factors[m]) {
                complete &= present[field];
                product = Numbers.multiply(product, unscaled[field]);
                scale += scales[field];
            }
            if (complete) {
                long units = Numbers.rescale(product, scale, measures[m].scale());
                batch.setUnscaled(measures[m], units != Numbers.NONE ? units : measures[m].unscaled(wideProduct(m)));
            }
        }
    }

    private BigDecimal wideProduct(int measure) {
        BigDecimal product = BigDecimal.ONE;
        for (int field : factors[measure]) {
            product = product.multiply(value(field));
        }
        return product;
    }
}
