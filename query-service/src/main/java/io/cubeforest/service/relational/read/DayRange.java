package io.cubeforest.service.relational.read;

import io.cubeforest.query.Condition;
import io.cubeforest.query.Expression;
import io.cubeforest.rollup.Filter.Operator;
import io.cubeforest.service.relational.exec.Evaluator;
import io.cubeforest.service.relational.exec.Execution;
import io.cubeforest.service.relational.schema.Periods;
import io.cubeforest.service.types.Values;
import java.time.LocalDate;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the days for which a function that never falls stands in some relation to a bound, by bisecting the calendar. */
record DayRange(Expression level, int column, Evaluator function, Operator operator) {
    private static final long FIRST = Periods.FIRST_DAY.toEpochDay();
    private static final long END = Periods.LAST_DAY.toEpochDay() + 1;

    Condition of(Object bound, Execution run) {
        return switch (operator) {
            case LESS -> before(firstFrom(bound, 0, run));
            case LESS_OR_EQUAL -> before(firstFrom(bound, 1, run));
            case GREATER_OR_EQUAL -> new Condition.Not(before(firstFrom(bound, 0, run)));
            case GREATER -> new Condition.Not(before(firstFrom(bound, 1, run)));
            case EQUAL -> equal(bound, run);
            case NOT_EQUAL -> new Condition.Not(equal(bound, run));
        };
    }

    private Condition equal(Object bound, Execution run) {
        long first = firstFrom(bound, 0, run);
        long end = firstFrom(bound, 1, run);
        return end == first + 1
                ? compare(Operator.EQUAL, first)
                : new Condition.And(List.of(new Condition.Not(before(first)), before(end)));
    }

    private Condition before(long day) {
        return day == END ? Condition.TRUE : compare(Operator.LESS, day);
    }

    private Condition compare(Operator relation, long day) {
        return new Condition.Compare(level, relation, new Expression.Literal(LocalDate.ofEpochDay(day)));
    }

    /** Returns the first day whose value reaches the bound, or with {@code side} 1, passes it. */
    private long firstFrom(Object bound, int side, Execution run) {
        @Nullable Object[] row = new Object[column + 1];
        long low = FIRST;
        long high = END;
        while (low < high) {
            long middle = (low + high) >> 1;
            row[column] = LocalDate.ofEpochDay(middle);
            if (Integer.signum(Values.compare(function.of(row, run), bound)) < side) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
