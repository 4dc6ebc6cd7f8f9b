package io.cubeforest.internal.filter;

import io.cubeforest.rollup.Filter;

/** The algebra of the comparison operators. */
public final class Comparisons {
    private Comparisons() {}

    /** Tells whether an operator holds for operands whose comparison has the sign of {@code side}. */
    public static boolean holds(Filter.Operator operator, int side) {
        return switch (operator) {
            case EQUAL -> side == 0;
            case NOT_EQUAL -> side != 0;
            case LESS -> side < 0;
            case LESS_OR_EQUAL -> side <= 0;
            case GREATER -> side > 0;
            case GREATER_OR_EQUAL -> side >= 0;
        };
    }

    /** Returns the operator that says the same with the operands exchanged. */
    public static Filter.Operator mirror(Filter.Operator operator) {
        return switch (operator) {
            case EQUAL, NOT_EQUAL -> operator;
            case LESS -> Filter.Operator.GREATER;
            case LESS_OR_EQUAL -> Filter.Operator.GREATER_OR_EQUAL;
            case GREATER -> Filter.Operator.LESS;
            case GREATER_OR_EQUAL -> Filter.Operator.LESS_OR_EQUAL;
        };
    }

    /** Returns the operator that is true wherever this one is false. */
    public static Filter.Operator negate(Filter.Operator operator) {
        return switch (operator) {
            case EQUAL -> Filter.Operator.NOT_EQUAL;
            case NOT_EQUAL -> Filter.Operator.EQUAL;
            case LESS -> Filter.Operator.GREATER_OR_EQUAL;
            case LESS_OR_EQUAL -> Filter.Operator.GREATER;
            case GREATER -> Filter.Operator.LESS_OR_EQUAL;
            case GREATER_OR_EQUAL -> Filter.Operator.LESS;
        };
    }
}
