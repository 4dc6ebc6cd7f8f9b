package io.cubeforest.files.detect;

import static io.cubeforest.formats.value.DecimalMark.COMMA;
import static io.cubeforest.formats.value.DecimalMark.POINT;

import io.cubeforest.formats.value.DecimalMark;
import io.cubeforest.formats.value.WrittenNumber;
import java.math.BigDecimal;
import java.util.EnumSet;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the texts of one column say about its decimal mark and its currency. */
public final class DecimalMarkDetector {
    private static final String SETTING = "--decimal-mark point or --decimal-mark comma";

    private @Nullable SampleValue onlyPoint;
    private @Nullable SampleValue onlyComma;
    private @Nullable SampleValue eitherWay;
    private final Set<DecimalMark> ofCurrencies = EnumSet.noneOf(DecimalMark.class);
    private boolean allHavePoint = true;
    private boolean usesThirdDigit;
    private String currency = "";
    private @Nullable SampleValue otherCurrency;

    /** Observes one text, and returns it as a number if it is one under some convention. */
    public @Nullable WrittenNumber add(long line, String text) {
        WrittenNumber number = WrittenNumber.of(text);
        if (number == null) {
            return null;
        }
        boolean point = number.fits(POINT);
        boolean comma = number.fits(COMMA);
        if (!point && !comma) {
            return null;
        }
        if (!comma && onlyPoint == null) {
            onlyPoint = new SampleValue(line, text);
        } else if (!point && onlyComma == null) {
            onlyComma = new SampleValue(line, text);
        } else if (point && comma && (number.has(POINT) || number.has(COMMA))) {
            eitherWay = eitherWay == null ? new SampleValue(line, text) : eitherWay;
            usesThirdDigit |= !number.digits().endsWith("0");
            DecimalMark ofCurrency = number.markOfCurrency();
            if (ofCurrency != null) {
                ofCurrencies.add(ofCurrency);
            }
        }
        allHavePoint &= number.has(POINT) || number.digits().equals("0");
        addCurrency(line, text, number.currency());
        return number;
    }

    /** Tells whether another number of nothing but digits and this mark, if any, would change no decision. */
    public boolean knowsBare(@Nullable DecimalMark mark) {
        if (mark == null) {
            return !allHavePoint || onlyPoint != null;
        }
        return (mark == POINT ? onlyPoint : onlyComma) != null;
    }

    /** Observes the sign that a number is shown with, where that is no part of its value. */
    public void addShown(long line, String sign, BigDecimal value) {
        WrittenNumber number = WrittenNumber.of(sign + " 1");
        if (number != null) {
            addCurrency(line, sign + " " + value.toPlainString(), number.currency());
        }
    }

    private void addCurrency(long line, String text, String next) {
        if (currency.isEmpty()) {
            currency = next;
        } else if (otherCurrency == null && !next.isEmpty() && !next.equals(currency)) {
            otherCurrency = new SampleValue(line, text);
        }
    }

    /** Returns the mark that the column's values or their currency call for, or null if they call for none or both. */
    public @Nullable DecimalMark provenMark() {
        if (onlyPoint != null || onlyComma != null) {
            return onlyComma == null ? POINT : onlyPoint == null ? COMMA : null;
        }
        return ofCurrencies.size() == 1 && otherCurrency == null
                ? ofCurrencies.iterator().next()
                : null;
    }

    /** Tells whether some value has two readings, and nothing in the column rules either out. */
    public boolean isOpen() {
        return eitherWay != null && onlyPoint == null && onlyComma == null && provenMark() == null;
    }

    /** Tells whether every value but 0 looks like 1.234. */
    public boolean allHavePoint() {
        return allHavePoint;
    }

    /** Tells whether some value such as 1.234 does not end in 0, as prices in thousands mostly do. */
    public boolean usesThirdDigit() {
        return usesThirdDigit;
    }

    public boolean hasCurrency() {
        return !currency.isEmpty();
    }

    /** Returns the column's decimal mark. If the column leaves it open, {@code fallback} settles it or else fails. */
    public DecimalMark decide(@Nullable DecimalMark fallback) throws AmbiguousColumnException {
        if (onlyPoint != null && onlyComma != null) {
            throw new AmbiguousColumnException(
                    onlyComma,
                    "needs a decimal comma, but '%s' on line %d needs a decimal point; correct one, or say which is right with %s"
                            .formatted(onlyPoint.text(), onlyPoint.line(), SETTING));
        }
        if (eitherWay == null || !isOpen()) {
            return Objects.requireNonNullElse(provenMark(), POINT);
        }
        if (fallback != null) {
            return fallback;
        }
        throw new AmbiguousColumnException(
                eitherWay,
                "may have a thousands separator or three decimal places, and nothing in the file tells which; settle it with "
                        + SETTING);
    }

    public void requireOneCurrency() throws AmbiguousColumnException {
        if (otherCurrency != null) {
            throw new AmbiguousColumnException(
                    otherCurrency,
                    "is not in %s as the values above it are, so their sum would mean nothing; convert them, or pass --mixed-currencies if a level keeps them apart"
                            .formatted(currency));
        }
    }
}
