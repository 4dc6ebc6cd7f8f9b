package io.cubeforest.ingest.files.spelling;

import static io.cubeforest.ingest.files.spelling.DecimalMark.COMMA;
import static io.cubeforest.ingest.files.spelling.DecimalMark.POINT;

import org.jspecify.annotations.Nullable;

/** What the texts of one column say about its decimal mark and its currency. */
public final class NumberEvidence {
    private static final String SETTING = "--decimal-mark point or --decimal-mark comma";

    private @Nullable Example onlyPoint;
    private @Nullable Example onlyComma;
    private @Nullable Example eitherWay;
    private boolean allHavePoint = true;
    private String currency = "";
    private @Nullable Example otherCurrency;

    /** Weighs one text, and returns it as a number if it is one under some convention. */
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
            onlyPoint = new Example(line, text);
        } else if (!point && onlyComma == null) {
            onlyComma = new Example(line, text);
        } else if (point && comma && eitherWay == null && (number.has(POINT) || number.has(COMMA))) {
            eitherWay = new Example(line, text);
        }
        allHavePoint &= number.has(POINT) || number.digits().equals("0");
        if (currency.isEmpty()) {
            currency = number.currency();
        } else if (otherCurrency == null
                && !number.currency().isEmpty()
                && !number.currency().equals(currency)) {
            otherCurrency = new Example(line, text);
        }
        return number;
    }

    /** Tells whether some value can only be read with a decimal comma. */
    public boolean showsDecimalComma() {
        return onlyComma != null;
    }

    /** Tells whether some value has two readings, and no value rules either out. */
    public boolean isAmbiguous() {
        return eitherWay != null && onlyPoint == null && onlyComma == null;
    }

    /**
     * Returns the column's decimal mark.
     *
     * @param pointIsUsual whether the file is of a kind that programs write, such as JSON or comma-separated text. A
     *     column in which every value looks like 1.234 then has three decimal places.
     */
    public DecimalMark decide(boolean pointIsUsual) throws UndecidedException {
        if (onlyPoint != null && onlyComma != null) {
            throw new UndecidedException(
                    onlyComma,
                    "needs a decimal comma, but '%s' on line %d needs a decimal point; correct one, or say which is right with %s"
                            .formatted(onlyPoint.text(), onlyPoint.line(), SETTING));
        }
        if (onlyComma != null) {
            return COMMA;
        }
        if (onlyPoint != null || eitherWay == null || (pointIsUsual && allHavePoint)) {
            return POINT;
        }
        throw new UndecidedException(
                eitherWay,
                "may have a thousands separator or three decimal places, and no value in the column tells which; settle it with "
                        + SETTING);
    }

    public void requireOneCurrency() throws UndecidedException {
        if (otherCurrency != null) {
            throw new UndecidedException(
                    otherCurrency,
                    "is not in %s as the values above it are, so their sum would mean nothing; convert them, or pass --mixed-currencies if a level keeps them apart"
                            .formatted(currency));
        }
    }
}
