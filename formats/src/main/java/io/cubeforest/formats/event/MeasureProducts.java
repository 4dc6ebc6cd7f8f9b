package io.cubeforest.formats.event;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Measure;
import io.cubeforest.formats.value.Numbers;
import io.cubeforest.store.Batch;
import java.math.BigDecimal;

/** Holds the numbers of one event until all have come, and then multiplies each measure's factors. */
final class MeasureProducts {
    private final Measure[] measures;
    private final int[][] factors;
    /** The event for which each field was last set, so that the next has nothing to clear. */
    private final long[] setFor;

    private final long[] unscaled;
    private final int[] scales;
    /** The value where {@link #unscaled} is {@link Numbers#NONE}. */
    private final BigDecimal[] wide;

    private long event = 1;

    MeasureProducts(Cube cube, Fields fields) {
        this.measures = cube.measures().toArray(Measure[]::new);
        this.factors = cube.measures().stream()
                .map(measure -> measure.fields().stream()
                        .mapToInt(field -> fields.indexOf(field.name()))
                        .toArray())
                .toArray(int[][]::new);
        this.setFor = new long[fields.size()];
        this.unscaled = new long[fields.size()];
        this.scales = new int[fields.size()];
        this.wide = new BigDecimal[fields.size()];
    }

    BigDecimal value(int field) {
        return unscaled[field] == Numbers.NONE ? wide[field] : BigDecimal.valueOf(unscaled[field], scales[field]);
    }

    void set(int field, long value, int scale) {
        setFor[field] = event;
        unscaled[field] = value;
        scales[field] = scale;
    }

    void set(int field, BigDecimal value) {
        set(field, Numbers.NONE, 0);
        wide[field] = value;
    }

    void clear() {
        event++;
    }

    void writeTo(Batch batch) {
        for (int m = 0; m < measures.length; m++) {
            int[] fields = factors[m];
            long product = unscaled[fields[0]];
            int scale = scales[fields[0]];
            boolean complete = setFor[fields[0]] == event;
            for (int i = 1; i < fields.length; i++) {
                complete &= setFor[fields[i]] == event;
                product = Numbers.multiply(product, unscaled[fields[i]]);
                scale += scales[fields[i]];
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
