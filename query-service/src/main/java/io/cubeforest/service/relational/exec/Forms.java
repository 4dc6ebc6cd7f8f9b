package io.cubeforest.service.relational.exec;

import static java.util.Objects.requireNonNull;

import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.service.types.Values;
import java.util.Arrays;
import java.util.List;

/** Evaluates the forms that are syntax in SQL. Each computes only the operands that it needs. */
final class Forms {
    private Forms() {}

    static Evaluator of(Operation.Form form, List<Evaluator> operands) {
        return switch (form) {
            case AND, OR -> junction(operands, form == Operation.Form.OR);
            case NOT -> (row, run) -> operands.get(0).of(row, run) instanceof Boolean truth ? !truth : null;
            case IS_NULL -> (row, run) -> operands.get(0).of(row, run) == null;
            case IS_TRUE -> (row, run) -> operands.get(0).holds(row, run);
            case NOT_DISTINCT ->
                (row, run) -> Values.compare(
                                operands.get(0).of(row, run), operands.get(1).of(row, run))
                        == 0;
            case CASE -> choice(operands);
            case COALESCE -> coalesce(operands);
            case GREATEST, LEAST -> extreme(operands, form == Operation.Form.GREATEST ? 1 : -1);
            case ARRAY -> (row, run) -> Arrays.asList(Evaluator.all(operands, row, run));
            case SUBSCRIPT ->
                (row, run) -> operands.get(0).of(row, run) instanceof List<?> array
                                && operands.get(1).of(row, run) instanceof Long index
                                && index >= 1
                                && index <= array.size()
                        ? array.get(index.intValue() - 1)
                        : null;
            case ROW_IN ->
                (row, run) -> ((ValueSet) requireNonNull(operands.get(1).of(row, run)))
                        .hasRow((List<?>) requireNonNull(operands.get(0).of(row, run)), run);
            case GROUPING -> throw new IllegalArgumentException("GROUPING is decided when it is bound");
        };
    }

    /** Compares a value with any or all elements of a list. */
    static Evaluator quantified(Operation.Quantified test, boolean searchable, Evaluator operand, Evaluator list) {
        return (row, run) -> {
            Object value = operand.of(row, run);
            if (!(list.of(row, run) instanceof List<?> elements)) {
                return null;
            }
            if (searchable && elements instanceof ValueSet set) {
                return set.has(value);
            }
            Boolean result = test.all();
            for (Object element : elements) {
                run.work();
                if (!(test.comparison().call(run.session, value, element) instanceof Boolean truth)) {
                    result = null;
                } else if (truth != test.all()) {
                    return truth;
                }
            }
            return result;
        };
    }

    private static Evaluator junction(List<Evaluator> operands, boolean decisive) {
        return (row, run) -> {
            Boolean result = !decisive;
            for (Evaluator operand : operands) {
                if (!(operand.of(row, run) instanceof Boolean truth)) {
                    result = null;
                } else if (truth == decisive) {
                    return truth;
                }
            }
            return result;
        };
    }

    private static Evaluator choice(List<Evaluator> operands) {
        int otherwise = operands.size() - 1;
        return (row, run) -> {
            for (int i = 0; i < otherwise; i += 2) {
                if (operands.get(i).holds(row, run)) {
                    return operands.get(i + 1).of(row, run);
                }
            }
            return operands.get(otherwise).of(row, run);
        };
    }

    private static Evaluator coalesce(List<Evaluator> operands) {
        return (row, run) -> {
            for (Evaluator operand : operands) {
                Object value = operand.of(row, run);
                if (value != null) {
                    return value;
                }
            }
            return null;
        };
    }

    private static Evaluator extreme(List<Evaluator> operands, int sign) {
        return (row, run) -> {
            Object best = null;
            for (Evaluator operand : operands) {
                Object value = operand.of(row, run);
                if (value != null && (best == null || Integer.signum(Values.compare(value, best)) == sign)) {
                    best = value;
                }
            }
            return best;
        };
    }
}
