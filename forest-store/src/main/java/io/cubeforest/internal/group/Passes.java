package io.cubeforest.internal.group;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Groups;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;

/** Gathers an answer's groups in one pass, or if they do not fit in memory, in one for each share of their hashes. */
public final class Passes {
    private static final int SPLIT_BITS = 2;
    private static final int SHARE_BITS_MAX = 8;
    private static final int GROUPS_PER_PASS_MAX = 1 << 23;

    /** Groups that can outlast their delivery. */
    public interface Keepable extends Groups {
        /** Lets them be read later, by a caller that makes sure that their files are still mapped. */
        void keep();
    }

    /** The groups of one pass, whose values lie in files that may be unmapped after it. */
    public abstract static class Result implements Keepable {
        private boolean kept;
        private boolean expired;

        @Override
        public final void keep() {
            kept = true;
        }

        /** Hands the groups over, if there are any, and ends their use. */
        public final void deliver(Consumer<Groups> sink) {
            try {
                if (size() > 0) {
                    sink.accept(this);
                }
            } finally {
                expired = !kept;
            }
        }

        /** Returns a group's number, unless it is out of range or the groups have been delivered. */
        protected final int checked(int group) {
            if (expired) {
                throw new IllegalStateException("groups can be read only during the call that delivers them");
            }
            return Objects.checkIndex(group, size());
        }
    }

    private Passes() {}

    public static int groupsMax(long memoryBytes, int bytesPerGroup) {
        return (int) Math.max(1, Math.min(GROUPS_PER_PASS_MAX, memoryBytes / bytesPerGroup));
    }

    /** A pass throws {@link GroupTable.Overflow} if its share does not fit. */
    public static void run(Function<GroupTable.Share, Result> pass, Budget budget, Consumer<Groups> sink) {
        run(GroupTable.Share.ALL, pass, budget, sink);
    }

    private static void run(
            GroupTable.Share share, Function<GroupTable.Share, Result> pass, Budget budget, Consumer<Groups> sink) {
        Result groups;
        try {
            groups = pass.apply(share);
        } catch (GroupTable.Overflow e) {
            if (share.bits() == SHARE_BITS_MAX) {
                throw new CubeforestException(
                        CubeforestException.Kind.LIMIT,
                        "the groups do not fit in %d passes of %d bytes; group by fewer or coarser levels, or filter more"
                                .formatted(1 << SHARE_BITS_MAX, budget.memoryBytes()));
            }
            for (int part = 0; part < 1 << SPLIT_BITS; part++) {
                run(
                        new GroupTable.Share(share.bits() + SPLIT_BITS, share.index() << SPLIT_BITS | part),
                        pass,
                        budget,
                        sink);
            }
            return;
        }
        groups.deliver(sink);
    }
}
