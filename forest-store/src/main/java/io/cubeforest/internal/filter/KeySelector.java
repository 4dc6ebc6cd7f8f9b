package io.cubeforest.internal.filter;

import io.cubeforest.internal.text.LikePattern;
import io.cubeforest.rollup.Filter.Operator;
import java.util.List;

/** Finds what a comparison selects from one level: members' ids, or in time, hours. No literal is null. */
interface KeySelector {
    /** Returns the size of the space that the ranges lie in. */
    int limit();

    RangeSet nulls();

    RangeSet equalTo(Object literal);

    RangeSet equalToAny(List<Object> literals);

    /** The operator is one of the four that order. */
    RangeSet ordered(Operator operator, Object literal);

    RangeSet like(LikePattern pattern);
}
