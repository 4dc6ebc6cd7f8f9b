package io.cubeforest.cluster.partial;

import com.google.protobuf.ByteString;
import io.cubeforest.rollup.Groups;
import io.cubeforest.schemas.node.v1.Partial;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The merged groups of a scan, whose totals are decimals of any size. */
public final class ScanGroups extends MergedGroups {
    private static final int COUNT = 0;
    private static final int SUM = 1;
    private static final int MIN = 2;
    private static final int MAX = 3;
    private static final int VALUES_PER_TOTAL = 4;
    private static final int VALUE_BYTES = 64;

    private final List<List<@Nullable Object>> groups = new ArrayList<>();

    public ScanGroups(long memoryBytes) {
        super(memoryBytes);
    }

    /** Returns the single events of one partial. Those that look alike stay apart. */
    public static Groups ofEvents(Partial partial) {
        ScanGroups events = new ScanGroups(Long.MAX_VALUE);
        for (int index = 0; index < partial.getKeysCount(); index++) {
            events.fold(partial, index, events.addKey(partial.getKeys(index)));
        }
        return events;
    }

    /** Returns a group's count and totals, as a partial has them. */
    static ByteString encode(GroupKeyCodec codec, Groups groups, int group, List<Boolean> extremes) {
        return codec.encode(1 + VALUES_PER_TOTAL * extremes.size(), at -> {
            int total = (at - 1) / VALUES_PER_TOTAL;
            return at == 0
                    ? (Object) groups.count(group)
                    : switch ((at - 1) % VALUES_PER_TOTAL) {
                        case COUNT -> (Object) groups.count(group, total);
                        case SUM -> groups.sum(group, total);
                        case MIN -> extremes.get(total) ? groups.min(group, total) : null;
                        default -> extremes.get(total) ? groups.max(group, total) : null;
                    };
        });
    }

    @Override
    long bytes(Partial partial, int index) {
        return VALUE_BYTES + 8L * partial.getTotals(index).size();
    }

    @Override
    List<?> aggregates() {
        return groups;
    }

    @Override
    void fold(Partial partial, int index, int group) {
        List<@Nullable Object> more = GroupKeyCodec.decode(partial.getTotals(index));
        if (group == groups.size()) {
            groups.add(more);
            return;
        }
        List<@Nullable Object> values = groups.get(group);
        for (int at = 0; at < values.size(); at++) {
            values.set(at, combine(at == 0 ? COUNT : (at - 1) % VALUES_PER_TOTAL, values.get(at), more.get(at)));
        }
    }

    private static @Nullable Object combine(int which, @Nullable Object one, @Nullable Object other) {
        if (one == null || other == null) {
            return one == null ? other : one;
        }
        return switch (which) {
            case COUNT -> (Object) ((Long) one + (Long) other);
            case SUM -> ((BigDecimal) one).add((BigDecimal) other);
            case MIN -> ((BigDecimal) one).min((BigDecimal) other);
            default -> ((BigDecimal) one).max((BigDecimal) other);
        };
    }

    @Override
    public long count(int group) {
        return (Long) Objects.requireNonNull(groups.get(group).get(0));
    }

    @Override
    public long count(int group, int total) {
        return (Long) Objects.requireNonNull(get(group, total, COUNT));
    }

    @Override
    public @Nullable BigDecimal sum(int group, int total) {
        return (BigDecimal) get(group, total, SUM);
    }

    @Override
    public @Nullable BigDecimal min(int group, int total) {
        return (BigDecimal) get(group, total, MIN);
    }

    @Override
    public @Nullable BigDecimal max(int group, int total) {
        return (BigDecimal) get(group, total, MAX);
    }

    private @Nullable Object get(int group, int total, int which) {
        return groups.get(group).get(1 + total * VALUES_PER_TOTAL + which);
    }
}
