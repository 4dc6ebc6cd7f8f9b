package io.cubeforest.internal.size;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** How long a sample's level values are, and how far its measures spread within a block, which sets their bits. */
public final class ValueWidths {
    /** The entries in a block of a segment. */
    static final int BLOCK = 128;

    private final Cube cube;
    private final double[] valueBytes;
    private final double[] sums;
    private final double[] least;
    private final double[] greatest;
    private final double[] logRanges;
    private final long[] nulls;
    private long rows;

    public ValueWidths(Cube cube) {
        int measures = cube.measures().size();
        this.cube = cube;
        this.valueBytes = new double[cube.levels().size()];
        this.sums = new double[measures];
        this.least = new double[measures];
        this.greatest = new double[measures];
        this.logRanges = new double[measures];
        this.nulls = new long[measures];
    }

    public ValueWidths(ValueWidths other) {
        this.cube = other.cube;
        this.valueBytes = other.valueBytes.clone();
        this.sums = other.sums.clone();
        this.least = other.least.clone();
        this.greatest = other.greatest.clone();
        this.logRanges = other.logRanges.clone();
        this.nulls = other.nulls.clone();
        this.rows = other.rows;
    }

    public void addValue(Level level, @Nullable Object value) {
        valueBytes[level.index()] += value instanceof String text ? text.length() : Long.BYTES;
    }

    public void addMeasures(Function<Measure, @Nullable BigDecimal> values) {
        if (rows++ % BLOCK == 0) {
            Arrays.fill(least, Double.POSITIVE_INFINITY);
            Arrays.fill(greatest, Double.NEGATIVE_INFINITY);
        }
        for (Measure measure : cube.measures()) {
            int index = measure.index();
            BigDecimal value = values.apply(measure);
            double units = value == null ? 0 : value.unscaledValue().doubleValue();
            nulls[index] += value == null ? 1 : 0;
            sums[index] += units;
            least[index] = Math.min(least[index], units);
            greatest[index] = Math.max(greatest[index], units);
            if (rows % BLOCK == 0) {
                logRanges[index] += Math.log1p(greatest[index] - least[index]);
            }
        }
    }

    public long rows() {
        return rows;
    }

    double meanBytes(Level level) {
        return valueBytes[level.index()] / (double) rows;
    }

    /** Returns a measure's mean over the rows, in units of its last digit. */
    double mean(Measure measure) {
        return sums[measure.index()] / (double) rows;
    }

    double nullShare(Measure measure) {
        return (double) nulls[measure.index()] / (double) rows;
    }

    /** Returns the geometric mean of a measure's range over a block of rows, which a few outliers hardly move. */
    double blockRange(Measure measure) {
        int index = measure.index();
        long blocks = rows / BLOCK;
        return blocks == 0 ? greatest[index] - least[index] : Math.expm1(logRanges[index] / (double) blocks);
    }
}
