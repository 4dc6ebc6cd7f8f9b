package io.cubeforest.files.propose;

import java.math.BigDecimal;
import java.math.MathContext;

/** The extent of a column's numbers on both sides of the decimal mark. */
final class DigitCounts {
    /** A number with this many digits was printed from a double, whose last digits are noise. */
    private static final int DOUBLE_DIGITS = 16;

    private static final MathContext WITHOUT_NOISE = new MathContext(14);

    int wholeMax;
    int wholeMin = Integer.MAX_VALUE;
    int writtenScale;
    int writtenScaleMin = Integer.MAX_VALUE;
    int neededScale;
    boolean negative;

    /** The largest difference between a number and its noiseless value. */
    double noise;

    void add(BigDecimal value) {
        int whole = value.signum() == 0 ? 0 : Math.max(0, value.precision() - value.scale());
        wholeMax = Math.max(wholeMax, whole);
        wholeMin = Math.min(wholeMin, whole);
        negative |= value.signum() < 0;
        BigDecimal meant = value;
        if (value.precision() >= DOUBLE_DIGITS && value.scale() > MeasureScale.EXACT_MAX) {
            meant = value.round(WITHOUT_NOISE).stripTrailingZeros();
            noise = Math.max(noise, value.subtract(meant).abs().doubleValue());
        }
        writtenScale = Math.max(writtenScale, meant.scale());
        writtenScaleMin = value.signum() == 0 ? writtenScaleMin : Math.min(writtenScaleMin, meant.scale());
        if (meant.scale() > neededScale) {
            neededScale = Math.max(neededScale, meant.stripTrailingZeros().scale());
        }
    }

    void addAll(DigitCounts other) {
        wholeMax = Math.max(wholeMax, other.wholeMax);
        wholeMin = Math.min(wholeMin, other.wholeMin);
        writtenScale = Math.max(writtenScale, other.writtenScale);
        writtenScaleMin = Math.min(writtenScaleMin, other.writtenScaleMin);
        neededScale = Math.max(neededScale, other.neededScale);
        negative |= other.negative;
        noise = Math.max(noise, other.noise);
    }
}
