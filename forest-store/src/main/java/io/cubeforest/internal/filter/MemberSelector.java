package io.cubeforest.internal.filter;

import io.cubeforest.cube.Level;
import io.cubeforest.internal.dictionary.MemberDictionary;
import io.cubeforest.internal.text.LikePattern;
import io.cubeforest.internal.values.ValueCodec;
import io.cubeforest.rollup.Filter.Operator;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;

/** Selects members of a plain level: by the dictionary's index for equality, and otherwise by reading its values. */
record MemberSelector(Level level, MemberDictionary members, Runnable checkpoint) implements KeySelector {
    private static final int MEMBERS_PER_CHECKPOINT = 1024;

    @Override
    public int limit() {
        return members.size();
    }

    @Override
    public RangeSet nulls() {
        Found found = new Found();
        members.search(new byte[0], found);
        return RangeSet.ofValues(found.ids, found.count);
    }

    @Override
    public RangeSet equalTo(Object literal) {
        Found found = new Found();
        search(literal, found);
        return RangeSet.ofValues(found.ids, found.count);
    }

    @Override
    public RangeSet equalToAny(List<Object> literals) {
        Found found = new Found();
        literals.forEach(literal -> search(literal, found));
        return RangeSet.ofValues(found.ids, found.count);
    }

    private void search(Object literal, Found found) {
        if (level.type() == Level.Type.TEXT) {
            members.search(ValueCodec.ofText(FilterLiterals.text(level, Operator.EQUAL, literal)), found);
        } else {
            FilterLiterals.integer(level, literal).ifPresent(one -> members.search(ValueCodec.ofInteger(one), found));
        }
    }

    @Override
    public RangeSet ordered(Operator operator, Object literal) {
        if (level.type() == Level.Type.INTEGER) {
            return FilterLiterals.integers(level, operator, literal)
                    .map(interval ->
                            between(ValueCodec.ofInteger(interval.low()), ValueCodec.ofInteger(interval.high())))
                    .orElse(RangeSet.NONE);
        }
        byte[] bound = ValueCodec.ofText(FilterLiterals.text(level, operator, literal));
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

    private RangeSet between(byte[] low, byte[] high) {
        return scan(value -> Arrays.compareUnsigned(value, low) >= 0 && Arrays.compareUnsigned(value, high) <= 0);
    }

    @Override
    public RangeSet like(LikePattern pattern) {
        return scan(value -> pattern.matches(String.valueOf(ValueCodec.decode(level, value))));
    }

    private RangeSet scan(Predicate<byte[]> wanted) {
        RangeSet.Builder ids = new RangeSet.Builder();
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
