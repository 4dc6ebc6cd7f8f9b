package io.cubeforest.internal.filter;

import io.cubeforest.cube.Level;
import io.cubeforest.cube.TimeUnit;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.segment.TimeExtent;
import io.cubeforest.internal.values.Hours;
import io.cubeforest.rollup.Filter.Operator;
import java.time.LocalDate;
import java.util.List;
import java.util.OptionalInt;

/** Selects the hours in which a time level's value passes a comparison. */
record HourSelector(Level level, TimeUnit unit, TimeExtent events, Runnable checkpoint) implements Selector {
    private static final int YEARS = 9999;
    private static final int SPANS_PER_CHECKPOINT = 1024;

    @Override
    public int limit() {
        return Hours.END;
    }

    @Override
    public Ranges nulls() {
        return Ranges.NONE;
    }

    @Override
    public Ranges equalToAny(List<Object> literals) {
        int[] spans = new int[literals.size()];
        int count = 0;
        for (Object literal : literals) {
            Ranges year = unit == TimeUnit.YEAR ? years(Operator.EQUAL, literal) : Ranges.NONE;
            if (unit != TimeUnit.YEAR || !year.isEmpty()) {
                spans[count++] =
                        unit == TimeUnit.YEAR ? year.start(0) : span(literal).orElseThrow(() -> mismatch(literal));
            }
        }
        return hours(Ranges.ofValues(spans, count));
    }

    @Override
    public Ranges ordered(Operator operator, Object literal) {
        if (unit == TimeUnit.YEAR) {
            return hours(years(operator, literal));
        }
        boolean atStart = operator == Operator.LESS || operator == Operator.GREATER_OR_EQUAL;
        OptionalInt span = span(literal);
        if (span.isEmpty() && atStart && literal instanceof String prefix) {
            span = firstSpanStartingWith(prefix);
        }
        int cut = Hours.start(unit, span.orElseThrow(() -> mismatch(literal)) + (atStart ? 0 : 1));
        return operator == Operator.LESS || operator == Operator.LESS_OR_EQUAL
                ? Ranges.of(0, cut)
                : Ranges.of(cut, Hours.END);
    }

    @Override
    public Ranges like(LikePattern pattern) {
        Ranges.Builder spans = new Ranges.Builder();
        if (!events.isEmpty()) {
            for (int span = Hours.span(unit, events.first()), last = Hours.span(unit, events.last());
                    span <= last;
                    span++) {
                if ((last - span + 1) % SPANS_PER_CHECKPOINT == 0) {
                    checkpoint.run();
                }
                if (pattern.matches(Hours.label(unit, span).toString())) {
                    spans.add(span, span + 1);
                }
            }
        }
        return hours(spans.build());
    }

    private Ranges years(Operator operator, Object literal) {
        return Literals.integers(level, operator, literal)
                .filter(years -> years.low() <= YEARS && years.high() >= 1)
                .map(years -> Ranges.of((int) Math.max(1, years.low()) - 1, (int) Math.min(YEARS, years.high())))
                .orElse(Ranges.NONE);
    }

    private OptionalInt span(Object literal) {
        if (literal instanceof LocalDate date) {
            // As in SQL, a date that meets a finer time stands for its midnight.
            return Hours.parse(unit, unit == TimeUnit.HOUR ? date + "T00" : date.toString());
        }
        return literal instanceof String label ? Hours.parse(unit, label) : OptionalInt.empty();
    }

    /** Reads a bound such as {@code day >= '2024-03'}, where the order of text and of time agree. */
    private OptionalInt firstSpanStartingWith(String prefix) {
        String first = switch (unit) {
            case QUARTER -> "0000-Q1";
            case WEEK -> "0000-W01";
            case MONTH -> "0000-01";
            case DAY -> "0000-01-01";
            default -> "0000-01-01T00";
        };
        boolean wholeParts = prefix.length() < first.length() && "-T".indexOf(first.charAt(prefix.length())) >= 0;
        return wholeParts ? Hours.parse(unit, prefix + first.substring(prefix.length())) : OptionalInt.empty();
    }

    private Ranges hours(Ranges spans) {
        Ranges.Builder hours = new Ranges.Builder();
        for (int range = 0; range < spans.size(); range++) {
            hours.add(Hours.start(unit, spans.start(range)), Hours.start(unit, spans.end(range)));
        }
        return hours.build();
    }

    private CubeforestException mismatch(Object literal) {
        return Literals.mismatch(
                level, "whole " + unit + "s of the calendar, spelled like '" + unit.example() + "'", literal);
    }
}
