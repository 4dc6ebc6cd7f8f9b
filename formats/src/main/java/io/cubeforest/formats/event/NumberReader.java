package io.cubeforest.formats.event;

import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.FieldHistory.Trait;
import io.cubeforest.formats.value.DecimalMark;
import io.cubeforest.formats.value.WrittenNumber;
import java.math.BigDecimal;

/** Reads a number from the text of one field of a topic, going by what earlier records have shown. */
final class NumberReader {
    private static final int THOUSANDS_DIGITS = 3;

    private final FieldHistory history;
    private final int field;
    private final boolean keepsThreeDecimals;

    NumberReader(FieldHistory history, int field, boolean keepsThreeDecimals) {
        this.history = history;
        this.field = field;
        this.keepsThreeDecimals = keepsThreeDecimals;
    }

    /** Tells whether plain text with this many decimal places means what it says, so that {@link #read} can be spared. */
    boolean isPlain(int scale) {
        return scale != THOUSANDS_DIGITS
                || (history.has(field, Trait.ASSUMED_POINT) && !history.has(field, Trait.DECIMAL_COMMA));
    }

    /** Reads text, or throws {@link BadEventException} with a reason that is meant to follow the quoted text. */
    BigDecimal read(String text) {
        WrittenNumber number = WrittenNumber.of(text);
        BigDecimal value = number == null ? null : number.value(mark(number));
        if (number == null || value == null) {
            throw new BadEventException("is not a number");
        }
        String currency = number.currency().isEmpty() ? "" : history.noteCurrency(field, number.currency());
        if (!currency.equals(number.currency())) {
            throw new BadEventException(("is not in %s as earlier amounts are, so their sum would mean nothing; "
                            + "send plain numbers, and the currency in a level of its own")
                    .formatted(currency));
        }
        return value;
    }

    private DecimalMark mark(WrittenNumber number) {
        if (!number.isAmbiguous()) {
            if (number.fits(DecimalMark.POINT) || !number.fits(DecimalMark.COMMA)) {
                return DecimalMark.POINT;
            }
            history.note(field, Trait.DECIMAL_COMMA);
            return DecimalMark.COMMA;
        }
        DecimalMark ofCurrency = number.markOfCurrency();
        if (ofCurrency != null) {
            return ofCurrency;
        }
        // Programs write a bare decimal with a point, whatever their country.
        if (number.has(DecimalMark.POINT)
                && (number.currency().isEmpty() || keepsThreeDecimals)
                && !history.has(field, Trait.DECIMAL_COMMA)) {
            history.note(field, Trait.ASSUMED_POINT);
            return DecimalMark.POINT;
        }
        throw new BadEventException(
                "may have a thousands separator or three decimal places; send it as a plain number, such as 1234.5");
    }
}
