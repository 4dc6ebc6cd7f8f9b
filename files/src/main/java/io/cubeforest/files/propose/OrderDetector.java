package io.cubeforest.files.propose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.DoublePredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the column that tells which order a row belongs to, and the columns that are the order's and not the row's. */
final class OrderDetector {
    /** A few orders may be wrong in the file. They become bad rows. */
    private static final double STRAY_SHARE_MAX = 0.02;

    /** How likely it may be that amounts are repeated by chance, for them to be the order's: surely, probably, perhaps. */
    private static final double SURE = 1e-4;

    private static final double PROBABLE = 0.02;
    private static final double POSSIBLE = 0.25;

    private static final int ROWS_AN_ORDER_MAX = 50;
    private static final int TELLING_ROWS_MIN = 10;

    private enum Owner {
        ROW,
        ORDER,
        UNKNOWN,
        /** Nothing speaks against the order, and nothing for it. */
        EITHER
    }

    private final Profile profile;
    private final @Nullable ColumnProfile time;
    private final List<ColumnProfile> amounts;

    OrderDetector(Profile profile, @Nullable ColumnProfile time) {
        this.profile = profile;
        this.time = time;
        this.amounts = profile.columns.stream()
                .filter(column -> column.isMeasure() && !column.isShared)
                .toList();
    }

    Orders detect() {
        if (amounts.stream().anyMatch(AmountRoles::isAmazonsItemPrice)) {
            return Orders.NONE;
        }
        List<Orders> readings = candidates().stream().map(this::read).toList();
        Orders best =
                readings.stream().max(Comparator.comparingInt(Orders::weight)).orElse(Orders.NONE);
        if (best.weight() == 0) {
            return new Orders(List.of(), List.of(), List.of(), Map.of(), uniqueKey());
        }
        // An amount may be repeated under a second key, such as a shipment's number.
        Map<ColumnProfile, String> doubtful = new LinkedHashMap<>(best.doubtful());
        for (Orders other : readings) {
            other.once().stream()
                    .filter(amount -> !best.once().contains(amount)
                            && amount.distinct() > 1
                            && other.key().get(0).words.namesOrder()
                            && other.key().size() == 1)
                    .forEach(amount -> doubtful.putIfAbsent(
                            amount,
                            "is repeated on the rows of each " + other.key().get(0).name));
        }
        return new Orders(best.key(), best.once(), best.fill(), doubtful, null);
    }

    /** Returns the likeliest first. */
    private List<Groups> candidates() {
        List<Groups> named = new ArrayList<>();
        List<Groups> others = new ArrayList<>();
        for (ColumnProfile column : profile.columns) {
            if (column.isMeasure() || column.isTime() || column.values == 0) {
                continue;
            }
            if (column.words.namesOrder()) {
                named.addAll(under(column));
            } else if (time != null && (long) column.distinct() * ROWS_AN_ORDER_MAX >= profile.rows) {
                Groups groups = new Groups(List.of(column), isBlankWithTime(column));
                if (groups.strayShare(time) <= STRAY_SHARE_MAX && time.cells.chanceOfMatch(groups.firstRows()) < 0.5) {
                    others.add(groups);
                }
            }
        }
        // An order's number splits rows finer than its buyer's address does.
        others.sort(Comparator.comparingInt(groups -> groups.laterRows.length));
        others.removeIf(groups -> !isKeyLike(groups));
        named.addAll(others);
        if (time != null) {
            named.add(new Groups(List.of(time), false));
        }
        return named.stream().filter(groups -> groups.laterRows.length > 0).toList();
    }

    /** Rows of one product or kind share their price, and may share their day too. */
    private static boolean isKeyLike(Groups groups) {
        NameHints name = groups.key.get(0).words;
        return !name.has(NameHints.ITEM) && !name.endsIn(Set.of("type", "status", "category"));
    }

    /** Receipts may be numbered afresh each day, or in each shop. */
    private List<Groups> under(ColumnProfile number) {
        Groups alone = new Groups(List.of(number), isBlankWithTime(number));
        List<ColumnProfile> scopes = Stream.concat(
                        profile.columns.stream()
                                .filter(column -> !column.isMeasure() && column.words.has(NameHints.SHOP))
                                .limit(2),
                        Stream.ofNullable(time))
                .filter(scope -> alone.strayShare(scope) > 0)
                .toList();
        List<Groups> groups = new ArrayList<>(List.of(alone));
        scopes.forEach(scope -> groups.add(new Groups(List.of(number, scope), false)));
        if (scopes.size() > 1) {
            groups.add(
                    new Groups(Stream.concat(Stream.of(number), scopes.stream()).toList(), false));
        }
        return groups;
    }

    private boolean isBlankWithTime(ColumnProfile key) {
        ColumnProfile clock = time;
        // A last row with neither is more likely a total.
        return clock != null
                && key.values < profile.rows - 1
                && profile.rowNumbers()
                        .allMatch(row -> (key.cells.code(row) == Cells.NULL) == (clock.cells.code(row) == Cells.NULL));
    }

    /** Where no order has shown a second row, it is unknown which amounts such a row would repeat. */
    private @Nullable ColumnProfile uniqueKey() {
        boolean hasItems = profile.columns.stream().anyMatch(column -> column.words.has(NameHints.ITEM));
        List<ColumnProfile> keys = profile.columns.stream()
                .filter(column ->
                        column.words.namesOrder() && !column.isMeasure() && !column.isTime() && column.values > 1)
                .toList();
        boolean hasTotals = amounts.stream()
                .anyMatch(
                        amount -> (amount.words.has(Set.of("total", "amount")) || amount.words.has(NameHints.OF_ORDER))
                                && !isOfLine(amount));
        boolean open = (hasTotals || (!amounts.isEmpty() && !profile.isWhole()))
                && (hasItems || !profile.isWhole())
                && !profile.sample.isTopic()
                && profile.nesting.list().isEmpty();
        return open && !keys.isEmpty() && keys.stream().allMatch(column -> column.distinct() == column.values)
                ? keys.get(0)
                : null;
    }

    private Orders read(Groups groups) {
        List<ColumnProfile> firstOnly = onFirstRowsOnly(groups);
        Map<ColumnProfile, Owner> owners = new LinkedHashMap<>();
        amounts.forEach(amount -> owners.put(amount, firstOnly.contains(amount) ? Owner.ORDER : owner(amount, groups)));
        boolean hasOrderAmounts = owners.containsValue(Owner.ORDER);
        List<ColumnProfile> once = new ArrayList<>();
        Map<ColumnProfile, String> doubtful = new LinkedHashMap<>();
        owners.forEach((amount, owner) -> {
            // If that is wrong, a load says so. The other mistake would go unnoticed.
            boolean likeOthers = hasOrderAmounts && owner == Owner.EITHER && !amount.words.has(NameHints.QUANTITY);
            if ((owner == Owner.ORDER || likeOthers) && !AmountRoles.isRateByName(amount)) {
                once.add(amount);
            } else if (owner == Owner.UNKNOWN) {
                doubtful.put(
                        amount,
                        "is often the same on the rows of one " + groups.key.get(0).name
                                + ", so it may be that of all together");
            }
        });
        List<ColumnProfile> fill = firstOnly.stream()
                .filter(column -> !column.isMeasure() || AmountRoles.isRateByName(column) || once.contains(column))
                .toList();
        return new Orders(groups.key, once, fill, doubtful, null);
    }

    /** One column that is empty on a few rows may be a note. It takes more to show the layout. */
    private List<ColumnProfile> onFirstRowsOnly(Groups groups) {
        List<ColumnProfile> found = profile.columns.stream()
                .filter(column -> groups.isOnFirstRowsOnly(column) && !isOfLine(column))
                .toList();
        long always = found.stream()
                .filter(column -> groups.firstRowShare(column) >= 0.9)
                .count();
        boolean byTime = groups.key.get(0) == time;
        return !byTime && always > 0 && always * groups.laterRows.length >= 4 ? found : List.of();
    }

    private static boolean isOfLine(ColumnProfile column) {
        return column.words.has(NameHints.OF_LINE) && !column.words.has(NameHints.OF_ORDER);
    }

    private Owner owner(ColumnProfile amount, Groups groups) {
        if (AmountRoles.isRateByName(amount) || AmountRoles.isPriceByName(amount) || isQuantityTimesPrice(amount)) {
            return Owner.ROW;
        }
        int[] later = Arrays.stream(groups.comparable(amount))
                .filter(row -> !isCopy(row, groups))
                .toArray();
        int[] repeated = Arrays.stream(later)
                .filter(row -> groups.repeats(amount, row) && amount.number(row) != 0)
                .toArray();
        long strays = Arrays.stream(later)
                .filter(row -> amount.number(row) != amount.number(groups.first(row)))
                .count();
        double match = amount.cells.chanceOfMatch(groups.firstRows());
        int[] telling = Arrays.stream(later)
                .filter(row -> differsInAnotherAmount(row, amount, groups) && amount.number(row) != 0)
                .toArray();
        int toldOf = (int) Arrays.stream(telling)
                .filter(row -> groups.repeats(amount, row))
                .count();
        boolean byTime = groups.key.get(0) == time;
        if (strays > (strays + repeated.length) * STRAY_SHARE_MAX) {
            boolean mostly = toldOf >= TELLING_ROWS_MIN && toldOf >= telling.length * Math.max(0.6, 5 * match);
            return mostly && !byTime && !isOfLine(amount) ? Owner.UNKNOWN : Owner.ROW;
        }
        if (isSharedOut(amount, repeated, groups)) {
            return Owner.ROW;
        }
        double chance = Math.pow(match, repeated.length);
        if (byTime || isOfLine(amount) || amount.words.has(NameHints.QUANTITY)) {
            return Math.pow(match, toldOf) < SURE && toldOf >= TELLING_ROWS_MIN ? Owner.ORDER : Owner.ROW;
        }
        if (repeated.length > 0
                && (chance <= PROBABLE || amount.words.has(NameHints.OF_ORDER) || addsUpLines(amount, groups))) {
            return Owner.ORDER;
        }
        // In a few orders there is little to go by. A total that stays while the other amounts change is still enough.
        if (toldOf > 0 && match < 1 && amount.words.has(NameHints.TOTAL)) {
            return Owner.ORDER;
        }
        return chance > POSSIBLE ? Owner.EITHER : toldOf > 0 ? Owner.ORDER : Owner.UNKNOWN;
    }

    /** A charge that is split evenly is repeated too. It is then the rows together that pay what an order of one row does. */
    private static boolean isSharedOut(ColumnProfile amount, int[] repeated, Groups groups) {
        Map<Integer, Integer> sizes = new HashMap<>();
        Arrays.stream(groups.laterRows).forEach(row -> sizes.merge(groups.first(row), 2, (size, first) -> size + 1));
        NavigableSet<Double> ofOneRow = groups.firstRows()
                .filter(row -> !sizes.containsKey(row))
                .mapToObj(amount::number)
                .collect(Collectors.toCollection(TreeSet::new));
        DoublePredicate isUsual =
                value -> !ofOneRow.subSet(value - 0.03, value + 0.03).isEmpty();
        int[] finite = Arrays.stream(repeated)
                .filter(row -> Double.isFinite(amount.number(row)))
                .toArray();
        long together = Arrays.stream(finite)
                .filter(row -> isUsual.test(amount.number(row) * sizes.getOrDefault(groups.first(row), 1)))
                .count();
        long alone = Arrays.stream(finite)
                .filter(row -> isUsual.test(amount.number(row)))
                .count();
        return finite.length >= TELLING_ROWS_MIN && together > 0.8 * finite.length && alone < 0.2 * finite.length;
    }

    /** A row that is there twice says nothing of whose its amounts are. */
    private boolean isCopy(int row, Groups groups) {
        for (ColumnProfile column : profile.columns) {
            if (!groups.repeats(column, row)
                    && (!column.isNumeric() || !column.countsRows || amounts.contains(column))) {
                return false;
            }
        }
        return true;
    }

    private boolean differsInAnotherAmount(int row, ColumnProfile amount, Groups groups) {
        for (ColumnProfile other : amounts) {
            if (other != amount && !groups.repeats(other, row)) {
                return true;
            }
        }
        return false;
    }

    private boolean isQuantityTimesPrice(ColumnProfile amount) {
        return AmountRoles.quantity(amounts).stream()
                .anyMatch(quantity -> amounts.stream()
                        .filter(price -> AmountRoles.isPriceByName(price) && price != amount)
                        .anyMatch(price -> profile.rowNumbers()
                                .allMatch(row -> AmountRoles.isClose(
                                        quantity.number(row) * price.number(row), amount.number(row)))));
    }

    /** Tells whether in each order of several rows an amount is the sum of another column, or of that times the quantity. */
    private boolean addsUpLines(ColumnProfile total, Groups groups) {
        List<IntToDoubleFunction> lines = new ArrayList<>();
        for (ColumnProfile part : amounts) {
            lines.add(part::number);
            AmountRoles.quantity(amounts)
                    .ifPresent(quantity -> lines.add(row -> quantity.number(row) * part.number(row)));
        }
        return lines.stream().anyMatch(line -> {
            Map<Integer, Double> sums = new HashMap<>();
            for (int row : groups.laterRows) {
                int first = groups.first(row);
                sums.put(first, sums.getOrDefault(first, line.applyAsDouble(first)) + line.applyAsDouble(row));
            }
            return sums.entrySet().stream()
                    .allMatch(sum -> AmountRoles.isClose(sum.getValue(), total.number(sum.getKey())));
        });
    }
}
