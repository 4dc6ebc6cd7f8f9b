package io.cubeforest.service.relational.read;

import static java.util.Objects.requireNonNull;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.TimeUnit;
import io.cubeforest.query.Condition;
import io.cubeforest.query.Expression;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Filter.Operator;
import io.cubeforest.service.relational.schema.Periods;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.time.zone.ZoneOffsetTransition;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A range of a timestamp that is the time of a dimension. The whole days or hours in it can be had from the forest, so only
 * its ends need a scan.
 *
 * @param whole passes the events of those periods, and tests only levels
 * @param ends passes the range's other events, or is null if there can be none
 */
record InstantRange(Filter whole, @Nullable Condition ends) {
    /** Instants outside these are taken as no bound that a level could stand for. */
    private static final Instant EARLIEST = Instant.parse("0001-01-04T00:00:00Z");

    private static final Instant LATEST = Instant.parse("9999-12-28T00:00:00Z");

    /** Returns null unless all that some conjuncts test, beside levels, is such a range. */
    static @Nullable InstantRange split(List<Condition> conjuncts, Cube cube) {
        List<Filter> whole = new ArrayList<>();
        List<Condition> ends = new ArrayList<>();
        for (Condition conjunct : conjuncts) {
            Filter filter = StoreRequest.onLevels(conjunct, cube);
            Bound bound = filter == null ? Bound.of(conjunct, cube) : null;
            if (bound != null) {
                whole.add(requireNonNull(StoreRequest.onLevels(bound.inside(), cube)));
                bound.ragged().ifPresent(ends::add);
            } else if (filter == null) {
                return null;
            } else {
                whole.add(filter);
            }
        }
        List<Condition> scanned = new ArrayList<>(conjuncts);
        scanned.add(new Condition.Or(ends));
        return new InstantRange(new Filter.And(whole), ends.isEmpty() ? null : new Condition.And(scanned));
    }

    /** The events from an instant on, if it is {@code lower}, or else those before it. */
    private record Bound(Level level, ZoneId zone, Instant instant, boolean lower) {
        static @Nullable Bound of(Condition condition, Cube cube) {
            if (!(condition instanceof Condition.Compare compare
                    && compare.left() instanceof Expression.LevelValue column
                    && compare.right() instanceof Expression.Literal literal
                    && literal.value() instanceof Long micros)) {
                return null;
            }
            Operator operator = compare.operator();
            Instant instant = StoreValues.instant(micros)
                    .plusNanos(operator == Operator.GREATER || operator == Operator.LESS_OR_EQUAL ? 1000 : 0);
            if (operator == Operator.EQUAL
                    || operator == Operator.NOT_EQUAL
                    || instant.isBefore(EARLIEST)
                    || instant.isAfter(LATEST)) {
                return null;
            }
            boolean lower = operator == Operator.GREATER || operator == Operator.GREATER_OR_EQUAL;
            return cube.findAttribute(column.level()).stream()
                    .flatMap(attribute -> attribute.timeDimensions().stream())
                    .map(Dimension::finest)
                    .filter(level -> level.unit() == TimeUnit.DAY || level.unit() == TimeUnit.HOUR)
                    .findFirst()
                    .map(level -> new Bound(level, cube.timeZone(), instant, lower))
                    .orElse(null);
        }

        /** Passes the periods that lie wholly on the wanted side. */
        Condition inside() {
            return lower ? compare(Operator.GREATER, last()) : compare(Operator.LESS, first());
        }

        /** Passes the periods that may lie on both sides. */
        Optional<Condition> ragged() {
            return first().isAfter(last())
                    ? Optional.empty()
                    : Optional.of(new Condition.And(List.of(
                            compare(Operator.GREATER_OR_EQUAL, first()), compare(Operator.LESS_OR_EQUAL, last()))));
        }

        /** Returns the earliest period of any event from the instant on. Clocks that go back soon make it an earlier one. */
        private LocalDateTime first() {
            LocalDateTime local = LocalDateTime.ofInstant(instant, zone);
            ZoneOffsetTransition next = zone.getRules().nextTransition(instant);
            return period(next != null && next.getDateTimeAfter().isBefore(local) ? next.getDateTimeAfter() : local);
        }

        /** Returns the latest period of any event before the instant. */
        private LocalDateTime last() {
            LocalDateTime local = LocalDateTime.ofInstant(instant.minusNanos(1), zone);
            ZoneOffsetTransition previous = zone.getRules().previousTransition(instant);
            return period(
                    previous != null && previous.getDateTimeBefore().isAfter(local)
                            ? previous.getDateTimeBefore().minusNanos(1)
                            : local);
        }

        private LocalDateTime period(LocalDateTime time) {
            return time.truncatedTo(level.unit() == TimeUnit.DAY ? ChronoUnit.DAYS : ChronoUnit.HOURS);
        }

        private Condition compare(Operator operator, LocalDateTime period) {
            return new Condition.Compare(
                    Expression.level(level.name()),
                    operator,
                    new Expression.Literal(Periods.label(requireNonNull(level.unit()), period)));
        }
    }
}
