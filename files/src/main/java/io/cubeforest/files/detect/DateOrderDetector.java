package io.cubeforest.files.detect;

import static io.cubeforest.formats.value.DateOrder.DAY_FIRST;
import static io.cubeforest.formats.value.DateOrder.MONTH_FIRST;
import static io.cubeforest.formats.value.DateOrder.YEAR_FIRST;

import io.cubeforest.formats.value.DateOrder;
import io.cubeforest.formats.value.WrittenDate;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What the dates of one column say about the order of day, month and year. */
public final class DateOrderDetector {
    /** Of the two ends of 31/01/24, one that takes many values is the day if the other takes few. */
    private static final int MANY = 20;

    private static final int FEW = 10;

    private final Map<DateOrder, SampleValue> ruledOut = new EnumMap<>(DateOrder.class);
    private final BitSet firstNumbers = new BitSet();
    private final BitSet lastNumbers = new BitSet();
    private @Nullable SampleValue eitherWay;
    private @Nullable SampleValue firstOrdered;

    /** Weighs one date, and tells whether it is a real day in some order. One that is not is a bad row, no evidence. */
    public boolean add(long line, String text, WrittenDate date) {
        if (!date.needsOrder()) {
            return date.day(YEAR_FIRST) != null;
        }
        Set<LocalDate> days = new HashSet<>();
        List<DateOrder> impossible = new ArrayList<>();
        for (DateOrder order : DateOrder.values()) {
            LocalDate day = date.day(order);
            if (day == null) {
                impossible.add(order);
            } else {
                days.add(day);
            }
        }
        if (days.isEmpty()) {
            return false;
        }
        SampleValue example = new SampleValue(line, text);
        impossible.forEach(order -> ruledOut.putIfAbsent(order, example));
        firstOrdered = firstOrdered == null ? example : firstOrdered;
        eitherWay = eitherWay == null && days.size() > 1 ? example : eitherWay;
        firstNumbers.set(date.number(0));
        lastNumbers.set(date.number(2));
        return true;
    }

    /** Returns the column's order, which does not matter if no date needs one. Advice names the format's {@code owner}. */
    public DateOrder decide(String owner) throws AmbiguousColumnException {
        Set<DateOrder> left = ordersLeft();
        if (left.isEmpty()) {
            SampleValue notDayFirst = Objects.requireNonNull(ruledOut.get(DAY_FIRST));
            SampleValue notMonthFirst = Objects.requireNonNull(ruledOut.get(MONTH_FIRST));
            throw new AmbiguousColumnException(
                    notDayFirst,
                    "cannot have the day first, and '%s' on line %d cannot have the month first; correct one, or say which is right: %s"
                            .formatted(
                                    notMonthFirst.text(),
                                    notMonthFirst.line(),
                                    settings(owner, EnumSet.of(DAY_FIRST, MONTH_FIRST))));
        }
        if (left.size() > 1 && eitherWay != null) {
            throw new AmbiguousColumnException(
                    eitherWay,
                    "may have %s first, and no date in the column tells which; %s"
                            .formatted(
                                    left.stream().map(DateOrder::first).collect(Collectors.joining(" or ")),
                                    settings(owner, left)));
        }
        return left.iterator().next();
    }

    /** Returns the order if the column leaves exactly one. */
    public @Nullable DateOrder provenOrder() {
        Set<DateOrder> left = ordersLeft();
        return left.size() == 1 ? left.iterator().next() : null;
    }

    /** Tells whether some date is three numbers whose order is the column's to decide. */
    public boolean needsOrder() {
        return firstOrdered != null;
    }

    private Set<DateOrder> ordersLeft() {
        Set<DateOrder> left = EnumSet.allOf(DateOrder.class);
        left.removeAll(ruledOut.keySet());
        if (left.size() > 1 && left.contains(YEAR_FIRST)) {
            if (firstNumbers.cardinality() >= MANY && lastNumbers.cardinality() <= FEW) {
                left.remove(YEAR_FIRST);
            } else if (lastNumbers.cardinality() >= MANY && firstNumbers.cardinality() <= FEW) {
                return EnumSet.of(YEAR_FIRST);
            }
        }
        return left;
    }

    private String settings(String owner, Set<DateOrder> orders) {
        return "give the cube's %s %s, or pass --dates %s"
                .formatted(
                        owner,
                        orders.stream()
                                .map(order -> "'format: " + pattern(order) + "'")
                                .collect(Collectors.joining(" or ")),
                        orders.stream().map(DateOrder::flagValue).collect(Collectors.joining(" or --dates ")));
    }

    /** Returns a date pattern for this column in an order. It leaves out the time of day, which is never in doubt. */
    public String pattern(DateOrder order) {
        String text = firstOrdered == null ? "" : firstOrdered.text();
        String separator = text.matches("\\d+[-.]\\d.*") ? text.replaceFirst("\\d+(.).*", "$1") : "/";
        String year = text.matches("\\d+\\D\\d+\\D\\d\\d(\\D.*)?") ? "yy" : "yyyy";
        return switch (order) {
            case DAY_FIRST -> String.join(separator, "d", "M", year);
            case MONTH_FIRST -> String.join(separator, "M", "d", year);
            case YEAR_FIRST -> String.join(separator, year, "M", "d");
        };
    }
}
