package io.cubeforest.cube;

import io.cubeforest.error.BadEventException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An exact decimal that events carry. Every measure has a count and a sum; the least and greatest are optional. */
public final class Measure {
    private static final int LONG_DIGITS = 19;
    private static final BigDecimal NOISE = new BigDecimal("1e-6");

    private final String name;
    private final int index;
    private final List<Field> fields;
    private final int scale;
    private final Options options;

    record Options(
            boolean keepsMin,
            boolean keepsMax,
            boolean roundsHalfEven,
            boolean additive,
            @Nullable Level currency) {}

    Measure(String name, int index, List<Field> fields, int scale, Options options) {
        this.name = name;
        this.index = index;
        this.fields = List.copyOf(fields);
        this.scale = scale;
        this.options = options;
    }

    public String name() {
        return name;
    }

    /** Returns the position in {@link Cube#measures}. */
    public int index() {
        return index;
    }

    /** Returns the fields whose product is the value; usually there is one. A null factor makes the value null. */
    public List<Field> fields() {
        return fields;
    }

    /** Returns the number of digits after the decimal point. */
    public int scale() {
        return scale;
    }

    public boolean keepsMin() {
        return options.keepsMin();
    }

    public boolean keepsMax() {
        return options.keepsMax();
    }

    /** Tells whether excess digits are rounded. Otherwise they reject the event. */
    public boolean roundsHalfEven() {
        return options.roundsHalfEven();
    }

    /** Tells whether a sum of its values means something. That of prices or rates does not, and is refused. */
    public boolean isAdditive() {
        return options.additive();
    }

    /** Returns the level that says what currency a value is in. Values in several are never aggregated together. */
    public Optional<Level> currency() {
        return Optional.ofNullable(options.currency());
    }

    /**
     * Returns a value in units of the last digit, without floating-point noise.
     *
     * @throws BadEventException if it has excess digits or does not fit 64 bits
     */
    public long unscaled(BigDecimal value) {
        // Judging by the exponent first keeps 1e999999999 from being expanded.
        long wholeDigits = (long) value.precision() - value.scale() + scale;
        if (value.signum() == 0 || wholeDigits < -LONG_DIGITS) {
            return 0;
        }
        if (wholeDigits > LONG_DIGITS) {
            throw tooLarge(value);
        }
        BigDecimal units = value.scaleByPowerOfTen(scale);
        BigDecimal rounded = units.setScale(0, RoundingMode.HALF_EVEN);
        if (units.scale() > 0
                && !roundsHalfEven()
                && units.subtract(rounded).abs().compareTo(NOISE) > 0) {
            throw new BadEventException(
                    "measure '%s' has scale %d, but %s has more decimal places; raise its scale or set rounding: half_even"
                            .formatted(name, scale, value));
        }
        try {
            return rounded.longValueExact();
        } catch (ArithmeticException e) {
            throw tooLarge(value);
        }
    }

    private BadEventException tooLarge(BigDecimal value) {
        return new BadEventException("measure '%s': %s does not fit 64 bits at scale %d".formatted(name, value, scale));
    }

    @Override
    public String toString() {
        return name;
    }
}
