package io.cubeforest.files.propose;

import io.cubeforest.cube.Cube;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The part that each column is to play in a cube. */
final class ColumnRoles {
    /** The forest has roll-ups for each dimension, and any other column can still be grouped by in a scan. */
    private static final int DIMENSIONS_MAX = 12;

    private static final int LEVELS_MAX = Cube.LEVELS_MAX - 3;
    private static final int LEVEL_CHARS_MAX = 500;

    /** Text of this length is within the 8 KiB that a value may have, in any script. */
    private static final int CHARS_MAX = 2700;

    /** In fewer rows than this, a column whose values seldom repeat may still be worth grouping by. */
    private static final int FEW_ROWS = 100;

    final Profile profile;
    final @Nullable SaleTime time;
    final Orders orders;
    final List<AmountRoles.Amount> measures;

    /** The amounts that count once for each record or order. */
    final List<ColumnProfile> once;

    /** The spellings that mean null. */
    final Set<String> nulls = new TreeSet<>();

    /** Each dimension's hierarchies, the most telling dimension first. */
    final List<List<List<ColumnProfile>>> dimensions = new ArrayList<>();

    /** The other columns, with the reason. */
    final Map<ColumnProfile, String> attributes = new TreeMap<>(Comparator.comparingInt(column -> column.index));

    final List<String> leftOut;

    ColumnRoles(Profile profile) {
        this.profile = profile;
        this.leftOut = new ArrayList<>(profile.leftOut);
        ColumnProfile date = SaleTime.column(profile).orElse(null);
        this.orders = usable(new OrderDetector(profile, date).detect());
        this.time =
                date != null && (date.values * 2 > profile.rows || orders.fill().contains(date))
                        ? SaleTime.of(date, profile)
                        : null;
        chooseNulls();
        Set<ColumnProfile> ofOrder = new HashSet<>(orders.once());
        profile.columns.stream()
                .filter(column ->
                        column.isShared && !AmountRoles.isRateByName(column) && !column.words.has(NameHints.PER))
                .forEach(ofOrder::add);
        this.measures =
                new AmountRoles(profile, amounts(), ofOrder, orders.doubtful(), new CurrencyColumns(profile)).measures;
        this.once = measures.stream()
                .filter(measure -> measure.isAdditive() && measure.factors().size() == 1)
                .map(measure -> measure.factors().get(0))
                .filter(ofOrder::contains)
                .toList();
        chooseLevels();
        while (attributes.size() >= Cube.ATTRIBUTES_MAX) {
            ColumnProfile least = attributes.keySet().stream()
                    .filter(column -> !isOfOrders(column))
                    .min(Comparator.comparingLong(column -> column.values))
                    .orElseThrow();
            attributes.remove(least);
            leftOut.add(least.name + " would be one attribute too many");
        }
    }

    /** Only a file's plain rows can be read in the light of those before them. Elsewhere, what they repeat is not added up. */
    private Orders usable(Orders found) {
        if (!profile.sample.isTopic() && profile.nesting.list().isEmpty()) {
            return found;
        }
        Map<ColumnProfile, String> doubtful = new LinkedHashMap<>(found.doubtful());
        found.once().stream()
                .filter(amount -> !found.fill().contains(amount))
                .forEach(amount -> doubtful.put(
                        amount,
                        "is repeated in the records of each " + found.key().get(0).name));
        found.fill().stream()
                .filter(column -> !column.isMeasure())
                .forEach(column ->
                        leftOut.add(column.name + " is only in an order's first record, so it is null in the others"));
        return new Orders(List.of(), List.of(), List.of(), doubtful, null);
    }

    /** A spelling holds for all columns, and among names "NA" may be North America. */
    private void chooseNulls() {
        Map<Boolean, List<ColumnProfile>> byType = profile.columns.stream()
                .collect(Collectors.partitioningBy(column -> column.isNumeric() || column.isDates()));
        byType.getOrDefault(true, List.of()).forEach(column -> nulls.addAll(column.noValues));
        for (ColumnProfile text : byType.getOrDefault(false, List.of())) {
            if (text.placeholders < text.values) {
                text.noValues.stream().filter(Set.of("NA", "None")::contains).forEach(nulls::remove);
            }
        }
    }

    /** Returns how many of a column's values are neither null nor one of its {@code readable} ones. */
    long strays(ColumnProfile column, long readable) {
        return column.values - readable - (nulls.containsAll(column.noValues) ? column.placeholders : 0);
    }

    /** One value that is no number would cost the whole sale, which only the main amount is worth. */
    private List<ColumnProfile> amounts() {
        List<ColumnProfile> all =
                profile.columns.stream().filter(ColumnProfile::isMeasure).toList();
        Optional<ColumnProfile> main =
                all.stream().min(Comparator.comparing(column -> !column.words.has(NameHints.TOTAL)));
        // These are bad rows in any case, such as a row of units or of totals.
        long timeless = time == null || orders.fill().contains(time.date())
                ? 0
                : profile.rows - Math.max(time.date().dates, time.date().numbers);
        return all.stream()
                .filter(column -> main.get() == column || strays(column, column.numbers) <= timeless)
                .toList();
    }

    private void chooseLevels() {
        Set<ColumnProfile> taken = new HashSet<>();
        measures.forEach(measure -> taken.addAll(measure.factors()));
        measures.stream()
                .map(AmountRoles.Amount::currency)
                .filter(Objects::nonNull)
                .filter(taken::add)
                .forEach(currency -> dimensions.add(List.of(List.of(currency))));
        if (time != null) {
            taken.add(time.date());
            taken.add(time.clock());
        }
        List<ColumnProfile> levels = new ArrayList<>();
        for (ColumnProfile column : profile.columns) {
            if (column.charsMax > CHARS_MAX) {
                leftOut.add(column.name + " is too long to keep");
            } else if (!taken.contains(column) && !column.name.equals("$timestamp")) {
                objectionToLevel(column)
                        .ifPresentOrElse(reason -> attributes.put(column, reason), () -> levels.add(column));
            }
        }
        long count = dimensions.size();
        for (List<List<ColumnProfile>> dimension : new HierarchyDetector(attributes).arrange(levels)) {
            List<ColumnProfile> own =
                    dimension.stream().flatMap(List::stream).distinct().toList();
            count += own.size();
            if (dimensions.size() < DIMENSIONS_MAX && count <= LEVELS_MAX) {
                dimensions.add(dimension);
            } else {
                own.forEach(column -> attributes.put(column, "could be in one more dimension"));
            }
        }
    }

    private boolean isOfOrders(ColumnProfile column) {
        return orders.key().contains(column) || column == orders.unique();
    }

    private Optional<String> objectionToLevel(ColumnProfile column) {
        boolean manyRows = profile.rows >= FEW_ROWS;
        double share = profile.sample.share();
        NameHints words = column.words;
        String reason = null;
        if (column.values == 0) {
            reason = "is empty";
        } else if (column.isTime()) {
            reason = "could be another time dimension";
        } else if (column.isMeasure()) {
            reason = strays(column, column.numbers) > 0
                    ? "could be a measure, but has values that are not numbers"
                    : "could be one more measure";
        } else if (time != null && words.endsIn(NameHints.CALENDAR)) {
            reason = "is a part of a date";
        } else if (column.charsMax > LEVEL_CHARS_MAX || (column.hasLineBreak && column.distinct() > FEW_ROWS)) {
            reason = "is long text";
        } else if (words.has(NameHints.COORDINATE)) {
            reason = "is a coordinate";
        } else if (manyRows
                && column.distinct() == 1
                && (column.values == profile.rows || orders.fill().contains(column))) {
            reason = "has one value in every row";
        } else if (words.namesOrder()
                || orders.key().indexOf(column) == 0
                || words.all().equals(List.of("id"))
                || (words.isIdentifier() && words.has(NameHints.TRANSACTION) && !words.has(NameHints.THING))
                || (column.isNumeric() && column.countsRows && column.values > 2 && !words.has(NameHints.ENTITY))) {
            reason = "identifies a single sale";
        } else if (column.values >= FEW_ROWS && column.cells.distinctInWhole(share) > 0.7 * column.values / share) {
            reason = "differs in nearly every row";
        }
        return Optional.ofNullable(reason);
    }
}
