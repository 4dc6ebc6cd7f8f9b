package io.cubeforest.tuning;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * All the reads of one shape. It names levels, and never a value. Old reads count for less, by half every three days.
 *
 * @param groupBy the grouped levels
 * @param filters for each tested level, the share of its members that passed, as a geometric mean
 * @param needsEvents whether only a scan can answer it, as when it tests a measure
 * @param count how often it was asked
 * @param totalMicros how long all those reads took
 */
public record Question(
        List<String> groupBy, Map<String, Double> filters, boolean needsEvents, double count, double totalMicros) {
    public Question {
        groupBy = groupBy.stream().distinct().sorted().toList();
        filters = Collections.unmodifiableMap(new TreeMap<>(filters));
    }

    /** Returns words that are equal just for equal shapes, such as "by month where country". */
    public String shape() {
        return (needsEvents ? "events" : "totals")
                + (groupBy.isEmpty() ? "" : " by " + String.join(", ", groupBy))
                + (filters.isEmpty() ? "" : " where " + String.join(", ", filters.keySet()));
    }

    public double meanMicros() {
        return totalMicros / count;
    }

    Question plus(Question alike) {
        double weight = alike.count / (count + alike.count);
        Map<String, Double> shares = new HashMap<>(filters);
        alike.filters.forEach((level, share) ->
                shares.merge(level, share, (own, other) -> own * Math.pow(other / own, weight)));
        return new Question(groupBy, shares, needsEvents, count + alike.count, totalMicros + alike.totalMicros);
    }

    Question times(double factor) {
        return new Question(groupBy, filters, needsEvents, count * factor, totalMicros * factor);
    }
}
