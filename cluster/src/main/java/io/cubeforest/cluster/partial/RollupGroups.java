package io.cubeforest.cluster.partial;

import io.cubeforest.cube.Measure;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.schemas.node.v1.Partial;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The merged groups of a roll-up, whose sums have 128 bits. */
public final class RollupGroups extends MergedGroups {
    private static final int COUNT = 0;
    private static final int SUM_HIGH = 1;
    private static final int SUM_LOW = 2;
    private static final int MIN = 3;
    private static final int MAX = 4;
    private static final int NUMBERS_PER_MEASURE = 5;

    private final List<Measure> measures;
    private final int width;
    private final List<long[]> groups = new ArrayList<>();

    public RollupGroups(List<Measure> measures, long memoryBytes) {
        super(memoryBytes);
        this.measures = measures;
        this.width = 1 + NUMBERS_PER_MEASURE * measures.size();
    }

    @Override
    long bytes(Partial partial, int index) {
        return (long) width * Long.BYTES;
    }

    @Override
    List<?> aggregates() {
        return groups;
    }

    @Override
    void fold(Partial partial, int index, int group) {
        if (group == groups.size()) {
            groups.add(new long[width]);
        }
        long[] into = groups.get(group);
        int from = index * width;
        into[0] += partial.getNumbers(from);
        for (int at = 1; at < width; at += NUMBERS_PER_MEASURE) {
            long count = partial.getNumbers(from + at + COUNT);
            if (count > 0) {
                long low = into[at + SUM_LOW] + partial.getNumbers(from + at + SUM_LOW);
                long carry = Long.compareUnsigned(low, into[at + SUM_LOW]) < 0 ? 1 : 0;
                into[at + SUM_HIGH] += partial.getNumbers(from + at + SUM_HIGH) + carry;
                into[at + SUM_LOW] = low;
                boolean first = into[at + COUNT] == 0;
                long min = partial.getNumbers(from + at + MIN);
                long max = partial.getNumbers(from + at + MAX);
                into[at + MIN] = first ? min : Math.min(min, into[at + MIN]);
                into[at + MAX] = first ? max : Math.max(max, into[at + MAX]);
                into[at + COUNT] += count;
            }
        }
    }

    @Override
    public long count(int group) {
        return groups.get(group)[0];
    }

    @Override
    public long count(int group, int measure) {
        return number(group, measure, COUNT);
    }

    @Override
    public @Nullable BigDecimal sum(int group, int measure) {
        long high = number(group, measure, SUM_HIGH);
        long low = number(group, measure, SUM_LOW);
        if (high == low >> 63) {
            return decimal(group, measure, low);
        }
        byte[] bits =
                ByteBuffer.allocate(2 * Long.BYTES).putLong(high).putLong(low).array();
        return new BigDecimal(new BigInteger(bits), measures.get(measure).scale());
    }

    @Override
    public @Nullable BigDecimal min(int group, int measure) {
        requireKept(measures.get(measure).keepsMin(), measure, "min");
        return decimal(group, measure, number(group, measure, MIN));
    }

    @Override
    public @Nullable BigDecimal max(int group, int measure) {
        requireKept(measures.get(measure).keepsMax(), measure, "max");
        return decimal(group, measure, number(group, measure, MAX));
    }

    private void requireKept(boolean kept, int measure, String aggregate) {
        if (!kept) {
            throw new CubeforestException(
                    Kind.UNSUPPORTED,
                    "the cube does not keep the %s of '%s'".formatted(aggregate, measures.get(measure)));
        }
    }

    private @Nullable BigDecimal decimal(int group, int measure, long unscaled) {
        return count(group, measure) == 0
                ? null
                : BigDecimal.valueOf(unscaled, measures.get(measure).scale());
    }

    private long number(int group, int measure, int which) {
        return groups.get(group)[1 + measure * NUMBERS_PER_MEASURE + which];
    }
}
