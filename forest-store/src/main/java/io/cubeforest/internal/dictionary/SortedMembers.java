package io.cubeforest.internal.dictionary;

import io.cubeforest.cube.Level;
import io.cubeforest.internal.values.ValueCodec;
import io.cubeforest.internal.values.ValueOrder;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The distinct values of a small level, decoded and in order with null last. Groups by their ranks need no sorting. */
public final class SortedMembers {
    static final int MEMBERS_MAX = 1024;
    static final int BYTES_MAX = 1 << 17;

    private final int[] ranksById;
    private final int[] idsByRank;
    private final @Nullable Object[] values;

    SortedMembers(MemberDictionary members, Level level) {
        @Nullable Object[] decoded = new Object[members.size()];
        Arrays.setAll(decoded, id -> ValueCodec.decode(level, members.value(id)));
        this.idsByRank = IntStream.range(0, decoded.length)
                .filter(id -> members.valueId(id) == id)
                .boxed()
                .sorted((one, other) -> ValueOrder.compare(decoded[one], decoded[other], true, true))
                .mapToInt(Integer::intValue)
                .toArray();
        this.ranksById = new int[decoded.length];
        this.values = new Object[idsByRank.length];
        for (int rank = 0; rank < values.length; rank++) {
            ranksById[idsByRank[rank]] = rank;
            values[rank] = decoded[idsByRank[rank]];
        }
        for (int id = 0; id < decoded.length; id++) {
            ranksById[id] = ranksById[members.valueId(id)];
        }
    }

    public int size() {
        return values.length;
    }

    public int rank(int id) {
        return ranksById[id];
    }

    /** Returns a member that has the value of a rank. */
    public int id(int rank) {
        return idsByRank[rank];
    }

    public @Nullable Object value(int rank) {
        return values[rank];
    }
}
