package io.cubeforest.formats.value;

import java.util.Currency;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The signs that stand beside amounts, and what they say about a lone separator. */
final class Currencies {
    private static final Pattern SIGN =
            Pattern.compile("[A-Z]{0,3}\\p{Sc}|kr\\.?|zł|Kč|Ft|S?Fr\\.?|Rs\\.?|Rp\\.?|RM|R|lei|руб\\.?|円|元|원|đ");
    private static final Map<String, String> SAME = Map.of(
            "USD", "$", "US$", "$", "EUR", "€", "GBP", "£", "IDR", "Rp", "Rp.", "Rp", "VND", "₫", "đ", "₫", "KRW", "₩");

    /** Their prices have no fraction, whatever ISO 4217 allows. */
    private static final Set<String> WHOLE =
            Set.of("Rp", "₫", "₩", "원", "¥", "円", "₲", "Ft", "HUF", "COP", "CLP$", "COL$");

    /** Wherever these stand beside 1,234, the comma sets thousands apart. */
    private static final Set<String> COMMA_GROUPS =
            Set.of("$", "£", "₹", "INR", "Rs", "Rs.", "A$", "AUD", "HK$", "HKD");

    /** Loaded only when a number has letters beside it. */
    private static final class Iso4217 {
        static final Map<String, Integer> DIGITS = Currency.getAvailableCurrencies().stream()
                .collect(Collectors.toUnmodifiableMap(
                        Currency::getCurrencyCode, Currency::getDefaultFractionDigits, (one, other) -> one));
    }

    private Currencies() {}

    /** Returns one spelling for all of a currency's, or null if the text is none. */
    static @Nullable String named(String text) {
        return SIGN.matcher(text).matches() || Iso4217.DIGITS.containsKey(text) ? SAME.getOrDefault(text, text) : null;
    }

    /** Returns the decimal mark of an amount such as 1.234, which has only this separator, or null if it is open. */
    static @Nullable DecimalMark mark(String currency, DecimalMark separator) {
        int digits = WHOLE.contains(currency) ? 0 : Iso4217.DIGITS.getOrDefault(currency, 2);
        if (digits == 0 || (separator == DecimalMark.COMMA && COMMA_GROUPS.contains(currency))) {
            return separator.opposite();
        }
        return digits == 3 && separator == DecimalMark.POINT ? separator : null;
    }
}
