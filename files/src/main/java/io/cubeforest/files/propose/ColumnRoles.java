package io.cubeforest.files.propose;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The part that each column is to play in a cube. */
final class ColumnRoles {
    private static final int MEASURES_MAX = 8;
    private static final int LEVEL_CHARS_MAX = 500;

    /** In fewer rows than this, a column whose values seldom repeat may still be worth grouping by. */
    private static final int FEW_ROWS = 100;

    final @Nullable ColumnProfile time;

    /** Each measure's factors. */
    final List<List<ColumnProfile>> measures = new ArrayList<>();

    /** Each dimension's hierarchies, the most telling dimension first. */
    final List<List<List<ColumnProfile>>> dimensions;

    /** The other columns, with the reason. */
    final Map<ColumnProfile, String> leftOut = new TreeMap<>(Comparator.comparingInt(column -> column.index));

    private final FileProfile profile;

    ColumnRoles(FileProfile profile) {
        this.profile = profile;
        this.time = profile.columns.stream()
                .filter(column -> column.isTime() && (column.dates + column.numbers) * 2 > profile.rows)
                .max(Comparator.comparingInt(this::fitnessAsTime))
                .orElse(null);
        chooseMeasures(profile.columns.stream().filter(ColumnProfile::isMeasure).toList());
        List<ColumnProfile> levels = new ArrayList<>();
        for (ColumnProfile column : profile.columns) {
            if (column != time && !column.isMeasure()) {
                objectionToLevel(column)
                        .ifPresentOrElse(reason -> leftOut.put(column, reason), () -> levels.add(column));
            }
        }
        this.dimensions = new HierarchyDetector(profile.sample, leftOut).arrange(levels);
    }

    /** An event with no time is rejected, so a full column counts most. */
    private int fitnessAsTime(ColumnProfile column) {
        return (column.values * 100 >= profile.rows * 99 ? 8 : 0)
                + (column.words.has(NameHints.OTHER_TIME) ? 0 : 4)
                + (column.monthsOnly == 0 ? 2 : 0)
                + (column.words.has(NameHints.TIME_OF_SALE) ? 1 : 0);
    }

    private void chooseMeasures(List<ColumnProfile> amounts) {
        Predicate<ColumnProfile> isQuantity = column -> column.words.has(NameHints.QUANTITY) && !column.hasCurrency;
        Predicate<ColumnProfile> isTotal = column -> column.words.has(NameHints.TOTAL) && !isQuantity.test(column);
        Optional<ColumnProfile> quantity = amounts.stream().filter(isQuantity).findFirst();
        Optional<ColumnProfile> price = amounts.stream()
                .filter(isQuantity.negate())
                .filter(column -> column.words.has(NameHints.PRICE))
                .findFirst();
        if (quantity.isPresent() && price.isPresent() && amounts.stream().noneMatch(isTotal)) {
            measures.add(List.of(quantity.get(), price.get()));
        }
        List<ColumnProfile> ranked = amounts.stream()
                .sorted(Comparator.comparingInt(column ->
                        isTotal.test(column) ? 0 : isQuantity.test(column) ? 1 : column.words.isMoney() ? 2 : 3))
                .toList();
        for (ColumnProfile column : ranked) {
            if (!measures.isEmpty() && column.values - column.numbers > rowsWithoutTime()) {
                // One such value would cost the whole sale.
                leftOut.put(column, "could be a measure, but has values that are not numbers");
            } else if (measures.size() < MEASURES_MAX) {
                measures.add(List.of(column));
            } else {
                leftOut.put(column, "could be one more measure");
            }
        }
    }

    /** These are bad rows in any case, such as a row of units or of totals. */
    private long rowsWithoutTime() {
        return time == null ? 0 : profile.rows - Math.max(time.dates, time.numbers);
    }

    private Optional<String> objectionToLevel(ColumnProfile column) {
        int present = profile.sample.present(column.index);
        boolean manyRows = profile.rows >= FEW_ROWS;
        NameHints words = column.words;
        String reason = null;
        if (column.values == 0) {
            reason = "is empty";
        } else if (column.isTime()) {
            reason = "could be another time dimension";
        } else if (time != null && words.endsIn(NameHints.CALENDAR)) {
            reason = "is covered by the time dimension";
        } else if (column.charsMax > LEVEL_CHARS_MAX || (column.hasLineBreak && column.distinct > FEW_ROWS)) {
            reason = "is long text";
        } else if (words.has(NameHints.COORDINATE)) {
            reason = "is a coordinate";
        } else if (manyRows && column.distinct == 1 && column.values == profile.rows) {
            reason = "has one value in every row";
        } else if ((words.isIdentifier() && words.has(NameHints.TRANSACTION) && !words.has(NameHints.THING))
                || (column.isNumeric() && column.countsRows && column.values > 2 && !words.has(NameHints.ENTITY))) {
            reason = "identifies a single sale";
        } else if (manyRows && present >= FEW_ROWS && column.distinct * 10L > present * 7L) {
            reason = "differs in nearly every row";
        }
        return Optional.ofNullable(reason);
    }

    /** Gives up the least telling dimension. */
    void dropDimension() {
        dimensions.remove(dimensions.size() - 1).stream()
                .flatMap(List::stream)
                .forEach(column -> leftOut.put(column, "could be in one more dimension, which doubles the forest"));
    }
}
