package io.cubeforest.files.propose;

import io.cubeforest.files.Row;
import java.util.Comparator;
import java.util.Currency;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The columns that name a currency, and the amounts that each is for. */
final class CurrencyColumns {
    private static final Set<String> CODES = Currency.getAvailableCurrencies().stream()
            .map(currency -> currency.getCurrencyCode().toLowerCase(Locale.ROOT))
            .collect(Collectors.toSet());

    /** "Amount (USD)" is in dollars, but "All Sales" is not in lek. */
    private static final Set<String> CODES_IN_NAMES =
            Set.of("usd", "eur", "gbp", "jpy", "chf", "cad", "aud", "cny", "inr", "brl", "sek", "pln");

    private static final Set<String> FILLERS = Set.of("code", "iso", "id", "of", "the");

    final List<ColumnProfile> columns;

    CurrencyColumns(Profile profile) {
        this.columns = profile.columns.stream()
                .filter(column -> !column.isMeasure())
                .filter(column -> (column.words.has(NameHints.CURRENCY) && column.charsMax <= 40) || holdsCodes(column))
                .toList();
    }

    private static boolean holdsCodes(ColumnProfile column) {
        return column.charsMax == 3
                && column.cells.values().stream()
                        .map(value -> Row.text(value).toLowerCase(Locale.ROOT))
                        .allMatch(CODES::contains)
                && column.cells.values().stream()
                        .map(value -> Row.text(value).toLowerCase(Locale.ROOT))
                        .anyMatch(CODES_IN_NAMES::contains);
    }

    /**
     * Returns the column whose name says that it is for this amount, as "Converted Currency" does of "Converted Amount".
     * Without one it is the column with the plainest name, and then with the most currencies.
     */
    @Nullable
    ColumnProfile of(ColumnProfile amount) {
        if (amount.words.has(CODES_IN_NAMES)) {
            return null;
        }
        return columns.stream()
                .filter(column -> column.values > 0 || columns.size() == 1)
                .max(Comparator.<ColumnProfile>comparingLong(
                                column -> qualifiers(column).allMatch(amount.words.all()::contains)
                                        ? qualifiers(column).count()
                                        : -1)
                        .thenComparingInt(ColumnProfile::distinct))
                .orElse(null);
    }

    private static Stream<String> qualifiers(ColumnProfile column) {
        return column.words.all().stream()
                .filter(word -> !NameHints.CURRENCY.contains(word) && !FILLERS.contains(word));
    }
}
