package io.cubeforest.internal.filter;

import io.cubeforest.cube.Level;
import io.cubeforest.cube.TimeUnit;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.segment.TimeRange;
import io.cubeforest.internal.text.LikePattern;
import io.cubeforest.internal.values.HourCalendar;
import io.cubeforest.internal.values.TimeSpans;
import io.cubeforest.rollup.Filter.Operator;
import java.time.LocalDate;
import java.util.List;
import java.util.OptionalInt;

/** Selects the hours in which a time level's value passes a comparison. */
record HourSelector(Level level, TimeSpans periods, TimeRange events, Runnable checkpoint) implements KeySelector {
    private static final int YEARS = 9999;
    private static final int SPANS_PER_CHECKPOINT = 1024;

    @Override
    public int limit() {
        return HourCalendar.END;
    }

    @Override
    public RangeSet nulls() {
        return RangeSet.NONE;
    }

    @Override
    public RangeSet equalTo(Object literal) {
        int span = spanEqualTo(literal);
        return span < 0 ? RangeSet.NONE : RangeSet.of(periods.start(span), periods.start(span + 1));
    }

    @Override
    public RangeSet equalToAny(List<Object> literals) {
        int[] spans = literals.stream()
                .mapToInt(this::spanEqualTo)
                .filter(span -> span >= 0)
                .toArray();
        return hours(RangeSet.ofValues(spans, spans.length));
    }

    /** Returns -1 for a number that is no year. */
    int spanEqualTo(Object literal) {
        if (periods.unit() != TimeUnit.YEAR) {
            return span(literal).orElseThrow(() -> mismatch(literal));
        }
        long year = FilterLiterals.integer(level, literal).orElse(0);
        return year >= 1 && year <= YEARS ? (int) year - 1 : -1;
    }

    @Override
    public RangeSet ordered(Operator operator, Object literal) {
        if (periods.unit() == TimeUnit.YEAR) {
            return hours(years(operator, literal));
        }
        boolean atStart = operator == Operator.LESS || operator == Operator.GREATER_OR_EQUAL;
        OptionalInt span = span(literal);
        if (span.isEmpty() && atStart && literal instanceof String prefix) {
            span = firstSpanStartingWith(prefix);
        }
        int cut = periods.start(span.orElseThrow(() -> mismatch(literal)) + (atStart ? 0 : 1));
        return operator == Operator.LESS || operator == Operator.LESS_OR_EQUAL
                ? RangeSet.of(0, cut)
                : RangeSet.of(cut, HourCalendar.END);
    }

    @Override
    public RangeSet like(LikePattern pattern) {
        RangeSet.Builder spans = new RangeSet.Builder();
        if (!events.isEmpty()) {
            for (int span = periods.span(events.first()), last = periods.span(events.last()); span <= last; span++) {
                if ((last - span + 1) % SPANS_PER_CHECKPOINT == 0) {
                    checkpoint.run();
                }
                if (pattern.matches(periods.label(span).toString())) {
                    spans.add(span, span + 1);
                }
            }
        }
        return hours(spans.build());
    }

    private RangeSet years(Operator operator, Object literal) {
        return FilterLiterals.integers(level, operator, literal)
                .filter(years -> years.low() <= YEARS && years.high() >= 1)
                .map(years -> RangeSet.of((int) Math.max(1, years.low()) - 1, (int) Math.min(YEARS, years.high())))
                .orElse(RangeSet.NONE);
    }

    private OptionalInt span(Object literal) {
        if (literal instanceof LocalDate date) {
            // As in SQL, a date that meets a finer time stands for its midnight.
            return periods.parse(periods.unit() == TimeUnit.HOUR ? date + "T00" : date.toString());
        }
        return literal instanceof String label ? periods.parse(label) : OptionalInt.empty();
    }

    /** Reads a bound such as {@code day >= '2024-03'}, where the order of text and of time agree. */
    private OptionalInt firstSpanStartingWith(String prefix) {
        String first = switch (periods.unit()) {
            case QUARTER -> "0000-Q1";
            case WEEK -> "0000-W01";
            case MONTH -> "0000-01";
            case DAY -> "0000-01-01";
            default -> "0000-01-01T00";
        };
        boolean wholeParts = prefix.length() < first.length() && "-T".indexOf(first.charAt(prefix.length())) >= 0;
        return wholeParts ? periods.parse(prefix + first.substring(prefix.length())) : OptionalInt.empty();
    }

    private RangeSet hours(RangeSet spans) {
        RangeSet.Builder hours = new RangeSet.Builder();
        for (int range = 0; range < spans.size(); range++) {
            hours.add(periods.start(spans.start(range)), periods.start(spans.end(range)));
        }
        return hours.build();
    }

    private CubeforestException mismatch(Object literal) {
        return FilterLiterals.mismatch(
                level,
                "whole " + level.unitName() + "s of the calendar, spelled like '"
                        + periods.unit().example() + "'",
                literal);
    }
}
