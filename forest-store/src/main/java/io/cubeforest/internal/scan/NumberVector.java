package io.cubeforest.internal.scan;

import io.cubeforest.internal.segment.EventLayout;
import io.cubeforest.internal.values.ValueCodec;
import io.cubeforest.internal.values.ValueOrder;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collections;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Exact numbers, in units of their last digit. They are longs, unless some of a block's might not fit one. */
abstract non-sealed class NumberVector extends Vector {
    static final long[] NONE = {};
    private static final byte[] NULL = {};
    private static final byte WIDE = ValueCodec.PRESENT + 1;

    final int scale;
    private final boolean integer;

    /** The numbers, where {@link #wide} is null. A null's is arbitrary, and within the magnitude. */
    long[] values = NONE;

    BigInteger @Nullable [] wide;

    /** Whether {@link #nulls} is in use. It has a 1 for each null. */
    boolean hasNulls;

    long[] nulls = NONE;

    /** No number is further from zero. */
    double magnitude;

    /** An {@code integer} vector gives its values as {@link Long}s. */
    NumberVector(int scale, boolean integer) {
        this.scale = scale;
        this.integer = integer;
    }

    /** A measure, or an attribute that is no text. */
    static NumberVector stored(int column, int scale, boolean integer) {
        return new NumberVector(scale, integer) {
            @Override
            void load(Selection selection) {
                values = selection.read(column, values);
                magnitude =
                        Math.max(-(double) selection.block.least(column), (double) selection.block.greatest(column));
                hasNulls = selection.block.greatest(EventLayout.isNull(column)) != 0;
                nulls = hasNulls ? selection.read(EventLayout.isNull(column), nulls) : nulls;
            }
        };
    }

    static NumberVector of(LevelValues level) {
        return new NumberVector(0, true) {
            @Override
            void load(Selection selection) {
                values = selection.read(level.column(), values);
                nulls = selection.room(nulls);
                hasNulls = false;
                magnitude = 0;
                for (int i = 0; i < selection.count; i++) {
                    byte[] encoded = level.encoded((int) values[i]);
                    values[i] = encoded.length == 0 ? 0 : ValueCodec.getInteger(encoded, 0);
                    nulls[i] = encoded.length == 0 ? 1 : 0;
                    hasNulls |= encoded.length == 0;
                    magnitude = Math.max(magnitude, Math.abs((double) values[i]));
                }
            }
        };
    }

    /** The number's scale is not negative. */
    static NumberVector constant(@Nullable BigDecimal number) {
        BigInteger unscaled = number == null ? BigInteger.ZERO : number.unscaledValue();
        return new NumberVector(number == null ? 0 : number.scale(), false) {
            @Override
            void load(Selection selection) {
                if (values.length < selection.count) {
                    values = selection.room(values);
                    nulls = selection.room(nulls);
                    Arrays.fill(values, unscaled.longValue());
                    Arrays.fill(nulls, 1);
                    hasNulls = number == null;
                    magnitude = unscaled.abs().doubleValue();
                    wide = fitsLong(unscaled)
                            ? null
                            : Collections.nCopies(values.length, unscaled).toArray(new BigInteger[0]);
                }
            }
        };
    }

    static boolean fitsLong(BigInteger number) {
        return number.bitLength() < Long.SIZE;
    }

    final BigInteger unscaled(int i) {
        return wide != null ? wide[i] : BigInteger.valueOf(values[i]);
    }

    final BigDecimal decimal(int i) {
        return wide != null ? new BigDecimal(wide[i], scale) : BigDecimal.valueOf(values[i], scale);
    }

    @Override
    final boolean isNull(int i) {
        return hasNulls && nulls[i] != 0;
    }

    @Override
    final @Nullable Object value(int i) {
        return isNull(i) ? null : integer ? (Object) values[i] : decimal(i);
    }

    @Override
    final byte[] encoded(int i) {
        if (isNull(i)) {
            return NULL;
        } else if (wide == null || fitsLong(wide[i])) {
            return ValueCodec.ofInteger(wide == null ? values[i] : wide[i].longValue());
        }
        byte[] digits = wide[i].toByteArray();
        return ByteBuffer.allocate(1 + digits.length).put(WIDE).put(digits).array();
    }

    @Override
    final @Nullable Object decode(byte[] encoded) {
        if (encoded.length == 0) {
            return null;
        } else if (encoded[0] == WIDE) {
            return new BigDecimal(new BigInteger(encoded, 1, encoded.length - 1), scale);
        }
        long value = ValueCodec.getInteger(encoded, 0);
        return integer ? (Object) value : BigDecimal.valueOf(value, scale);
    }

    @Override
    final IntUnaryOperator comparedWith(Object value) {
        BigDecimal other = ValueOrder.decimal(value);
        if (wide != null || other.scale() != scale || !fitsLong(other.unscaledValue())) {
            return i -> decimal(i).compareTo(other);
        }
        long unscaled = other.unscaledValue().longValue();
        return i -> Long.compare(values[i], unscaled);
    }
}
