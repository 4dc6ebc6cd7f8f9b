package io.cubeforest.files.propose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The measures of a cube: which amounts may be added up, in what currency, and which product is the revenue. */
final class AmountRoles {
    private static final int MEASURES_MAX = 64;
    private static final int ROWS_TO_TELL_MIN = 3;
    private static final Pattern OF_CUSTOMER = Pattern.compile(
            "(?i)(^|\\.)(customer|buyer|user)\\.|lifetime|\\bltv\\b|(customer|buyer).?total.?(spent|orders)");
    private static final Set<String> WHOLE = Set.of(
            "total",
            "totalprice",
            "subtotal",
            "extended",
            "extendedprice",
            "ext",
            "shipping",
            "wrap",
            "delivery",
            "gesamt");
    private static final Set<String> NOT_CHARGED =
            Set.of("compare", "list", "original", "regular", "cost", "wholesale", "competitor", "msrp");
    private static final Set<String> PRICE_LIKE = Set.of("price", "cost", "retail");
    private static final Set<String> COUNTS_SOLD = Set.of("quantity", "qty", "menge", "quantité", "cantidad");

    /**
     * @param factors one column, or a quantity and a price
     * @param notAdditive why its sum would mean nothing, or empty
     */
    record Amount(
            List<ColumnProfile> factors,
            String notAdditive,
            @Nullable ColumnProfile currency) {
        boolean isAdditive() {
            return notAdditive.isEmpty();
        }
    }

    /** What an amount is, as the rows of one item with different quantities show it. */
    private enum Basis {
        UNIT,
        ROW,
        UNKNOWN
    }

    /** The most telling first. */
    final List<Amount> measures = new ArrayList<>();

    private final Profile profile;
    private final List<ColumnProfile> amounts;
    private final Set<ColumnProfile> ofOrder;
    private final CurrencyColumns currencies;
    private final @Nullable ColumnProfile quantity;
    private final List<Groups> items;

    /** Takes the columns that can be measures, those of them that count once, and why some others cannot be added up. */
    AmountRoles(
            Profile profile,
            List<ColumnProfile> amounts,
            Set<ColumnProfile> ofOrder,
            Map<ColumnProfile, String> doubtful,
            CurrencyColumns currencies) {
        this.profile = profile;
        this.amounts = amounts;
        this.ofOrder = ofOrder;
        this.currencies = currencies;
        List<ColumnProfile> ofRow = amounts.stream()
                .filter(amount -> !ofOrder.contains(amount) && !doubtful.containsKey(amount))
                .toList();
        this.quantity = quantity(ofRow).orElse(null);
        this.items = profile.columns.stream()
                .filter(column -> !column.isMeasure() && column.words.has(NameHints.ITEM))
                .limit(6)
                .map(column -> new Groups(List.of(column), false))
                .toList();
        for (ColumnProfile amount : amounts) {
            String reason = doubtful.containsKey(amount) ? doubtful.get(amount) : objectionToSum(amount);
            measures.add(new Amount(List.of(amount), reason, currencyOf(amount)));
        }
        measures.sort(Comparator.comparingInt(this::rank));
        revenue(ofRow).ifPresent(revenue -> measures.add(0, revenue));
        measures.subList(Math.min(measures.size(), MEASURES_MAX), measures.size())
                .clear();
    }

    private int rank(Amount amount) {
        NameHints name = amount.factors().get(0).words;
        if (!amount.isAdditive()) {
            return 5;
        }
        if (isQuantity(amount.factors().get(0))) {
            return 2;
        }
        return isSales(amount.factors().get(0))
                ? (ofOrder.contains(amount.factors().get(0)) ? 1 : 0)
                : name.isMoney() ? 3 : 4;
    }

    private static boolean isQuantity(ColumnProfile column) {
        return column.words.has(NameHints.QUANTITY) && !column.hasCurrency && !column.words.has(NameHints.PRICE);
    }

    private static boolean isSales(ColumnProfile column) {
        return (column.words.has(NameHints.TOTAL) || column.words.has(NameHints.PRICE))
                && !column.words.has(NameHints.ADJUSTMENT)
                && !column.words.has(NameHints.PHYSICAL)
                && !isQuantity(column);
    }

    /** Returns the column with the plainest name for how many were sold. */
    static Optional<ColumnProfile> quantity(List<ColumnProfile> amounts) {
        return amounts.stream()
                .filter(column ->
                        isQuantity(column) && !isRateByName(column) && !column.words.has(NameHints.ADJUSTMENT))
                .min(Comparator.<ColumnProfile, Boolean>comparing(column -> !column.words.has(COUNTS_SOLD))
                        .thenComparingInt(column -> column.words.all().size()));
    }

    static boolean isRateByName(ColumnProfile column) {
        boolean fraction = column.words.endsIn(Set.of("discount", "margin", "rabatt"))
                && !column.hasCurrency
                && column.least >= -1
                && column.greatest <= 1
                && column.greatest > 0;
        // A rate of tax or the like may be named beside the amount that it leads to.
        return fraction || (column.words.has(NameHints.RATE) && !column.words.endsIn(Set.of("amount", "fee", "fees")));
    }

    static boolean isPriceByName(ColumnProfile column) {
        NameHints name = column.words;
        return (name.has(NameHints.PRICE) && !name.has(WHOLE))
                || (name.has(NameHints.PER) && !name.has(NameHints.QUANTITY) && !name.has(WHOLE));
    }

    static boolean isClose(double one, double other) {
        return Math.abs(one - other) <= 0.011;
    }

    private String objectionToSum(ColumnProfile amount) {
        if (isRateByName(amount)) {
            return "is a rate or a level, not an amount";
        }
        if (OF_CUSTOMER.matcher(amount.name).find()) {
            return "describes the customer, not the sale";
        }
        if (ofOrder.contains(amount) || amount == quantity) {
            return "";
        }
        Basis basis = basis(amount);
        if (basis == Basis.UNIT || (basis == Basis.UNKNOWN && isPriceByName(amount) && !isOnlySales(amount))) {
            return "is that of one unit";
        }
        if (amount.words.isMoney()
                || amount.hasCurrency
                || amount.words.has(NameHints.QUANTITY)
                || amount.words.has(NameHints.OF_ORDER)
                || amounts.size() == 1) {
            return "";
        }
        return profile.columns.stream()
                .filter(other -> !other.isMeasure() && !other.isTime() && describes(amount, other))
                .findFirst()
                .map(other -> "describes the " + other.name + ", not the sale")
                .orElse("");
    }

    /** Where each row is one sale of one item, its amounts all go by the item, and are still to be added up. */
    private boolean describes(ColumnProfile amount, ColumnProfile thing) {
        return !thing.words.has(NameHints.ITEM)
                && thing.cells.determines(amount.cells)
                && amounts.stream()
                        .anyMatch(other ->
                                isSales(other) && other.distinct() > 1 && !thing.cells.determines(other.cells));
    }

    /** With no quantity and no total, each row is one sale at its price. */
    private boolean isOnlySales(ColumnProfile price) {
        return quantity == null
                && !price.words.has(NameHints.PER)
                && !price.words.has(NOT_CHARGED)
                && amounts.stream()
                        .noneMatch(other -> !ofOrder.contains(other)
                                && isSales(other)
                                && !isPriceByName(other)
                                && !isRateByName(other));
    }

    private Basis basis(ColumnProfile amount) {
        ColumnProfile count = quantity;
        if (count == null || isQuantity(amount)) {
            return Basis.UNKNOWN;
        }
        int[] several = profile.rowNumbers()
                .filter(row -> Math.abs(count.number(row)) > 1 && Math.abs(amount.number(row)) > 0)
                .toArray();
        for (ColumnProfile other : amounts) {
            if (other != amount
                    && other != count
                    && mostly(several, row -> isClose(count.number(row) * amount.number(row), other.number(row)))) {
                return Basis.UNIT;
            }
        }
        for (Groups item : items) {
            int[] telling = Arrays.stream(item.comparable(amount))
                    .filter(row -> !item.repeats(count, row) && amount.number(row) != 0)
                    .toArray();
            if (mostly(
                    telling,
                    row -> isClose(
                            amount.number(row) / count.number(row),
                            amount.number(item.first(row)) / count.number(item.first(row))))) {
                return Basis.ROW;
            }
            // A price drifts over the years, but far less than with the quantity. A flat charge is the same for every
            // item.
            double drift = amount.words.has(PRICE_LIKE) && !amount.words.has(WHOLE) ? 0.25 : 0;
            if (mostly(
                            telling,
                            row -> distance(amount, row, item.first(row))
                                    <= drift * distance(count, row, item.first(row)))
                    && amount.cells.chanceOfMatch(profile.rowNumbers()) <= 0.5) {
                return Basis.UNIT;
            }
        }
        return isAmazonsItemPrice(amount) ? Basis.ROW : Basis.UNKNOWN;
    }

    /** In Amazon's reports this is the price of all of a row's units, and every other amount is the row's too. */
    static boolean isAmazonsItemPrice(ColumnProfile column) {
        return column.name.equalsIgnoreCase("item-price");
    }

    private static double distance(ColumnProfile column, int row, int other) {
        return Math.abs(Math.log(Math.abs(column.number(row) / column.number(other))));
    }

    private static boolean mostly(int[] rows, IntPredicate test) {
        return rows.length >= ROWS_TO_TELL_MIN
                && Arrays.stream(rows).filter(test).count() > rows.length * 0.7;
    }

    /** Where no column has what a row was sold for, that is its quantity times its price. */
    private Optional<Amount> revenue(List<ColumnProfile> ofRow) {
        ColumnProfile count = quantity;
        if (count == null || measures.stream().anyMatch(measure -> rank(measure) == 0)) {
            return Optional.empty();
        }
        // WooCommerce calls the price of an order's item its cost.
        return Stream.concat(
                        ofRow.stream()
                                .filter(column -> isPriceByName(column)
                                        && column.words.isMoney()
                                        && !column.words.has(NOT_CHARGED)
                                        && !column.words.has(NameHints.ADJUSTMENT))
                                .sorted(Comparator.comparingInt(
                                        column -> column.words.all().size())),
                        ofRow.stream()
                                .filter(column -> !ofOrder.isEmpty()
                                        && column.words.all().equals(List.of("item", "cost"))
                                        && basis(column) != Basis.ROW))
                .findFirst()
                .map(price -> new Amount(List.of(count, price), "", currencies.of(price)));
    }

    private @Nullable ColumnProfile currencyOf(ColumnProfile amount) {
        boolean money = amount.hasCurrency
                || (!isQuantity(amount)
                        && !amount.words.has(NameHints.PHYSICAL)
                        && (!isRateByName(amount) || amount.words.has(Set.of("balance"))));
        return money ? currencies.of(amount) : null;
    }
}
