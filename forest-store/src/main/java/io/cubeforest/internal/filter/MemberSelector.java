package io.cubeforest.internal.filter;

import io.cubeforest.cube.Level;
import io.cubeforest.internal.dictionary.Members;
import io.cubeforest.internal.values.Values;
import io.cubeforest.rollup.Filter.Operator;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;

/** Selects members of a plain level: by the dictionary's index for equality, and otherwise by reading its values. */
record MemberSelector(Level level, Members members, Runnable checkpoint) implements Selector {
    private static final int MEMBERS_PER_CHECKPOINT = 1024;

    @Override
    public int limit() {
        return members.size();
    }

    @Override
    public Ranges nulls() {
        Found found = new Found();
        members.search(new byte[0], found);
        return Ranges.ofValues(found.ids, found.count);
    }

    @Override
    public Ranges equalToAny(List<Object> literals) {
        Found found = new Found();
        for (Object literal : literals) {
            if (level.type() == Level.Type.TEXT) {
                members.search(Values.ofText(Literals.text(level, Operator.EQUAL, literal)), found);
            } else {
                Literals.integers(level, Operator.EQUAL, literal)
                        .ifPresent(one -> members.search(Values.ofInteger(one.low()), found));
            }
        }
        return Ranges.ofValues(found.ids, found.count);
    }

    @Override
    public Ranges ordered(Operator operator, Object literal) {
        if (level.type() == Level.Type.INTEGER) {
            return Literals.integers(level, operator, literal)
                    .map(interval -> between(Values.ofInteger(interval.low()), Values.ofInteger(interval.high())))
                    .orElse(Ranges.NONE);
        }
        byte[] bound = Values.ofText(Literals.text(level, operator, literal));
        return scan(value -> {
            int order = Arrays.compareUnsigned(value, bound);
            return switch (operator) {
                case LESS -> order < 0;
                case LESS_OR_EQUAL -> order <= 0;
                case GREATER -> order > 0;
                default -> order >= 0;
            };
        });
    }

    private Ranges between(byte[] low, byte[] high) {
        return scan(value -> Arrays.compareUnsigned(value, low) >= 0 && Arrays.compareUnsigned(value, high) <= 0);
    }

    @Override
    public Ranges like(LikePattern pattern) {
        return scan(value -> pattern.matches(String.valueOf(Values.decode(level, value))));
    }

    private Ranges scan(Predicate<byte[]> wanted) {
        Ranges.Builder ids = new Ranges.Builder();
        for (int id = 0; id < members.size(); id++) {
            if ((id + 1) % MEMBERS_PER_CHECKPOINT == 0) {
                checkpoint.run();
            }
            byte[] value = members.value(id);
            if (value.length > 0 && wanted.test(value)) {
                ids.add(id, id + 1);
            }
        }
        return ids.build();
    }

    /** Notes every member that a search offers. */
    private static final class Found implements IntPredicate {
        int[] ids = new int[1];
        int count;

        @Override
        public boolean test(int id) {
            ids = count < ids.length ? ids : Arrays.copyOf(ids, 2 * count);
            ids[count++] = id;
            return false;
        }
    }
}
