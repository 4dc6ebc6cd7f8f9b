package io.cubeforest.ingest.files;

import io.cubeforest.error.BadEventException;
import io.cubeforest.ingest.event.Fields;
import io.cubeforest.ingest.files.spelling.DecimalMark;
import io.cubeforest.ingest.files.spelling.NumberEvidence;
import io.cubeforest.ingest.files.spelling.UndecidedException;
import io.cubeforest.ingest.files.spelling.WrittenNumber;
import java.math.BigDecimal;
import java.util.Locale;

/** How one file writes the numbers of a measure or an integer level. */
final class NumberColumn implements Convention {
    private final ReadOptions options;
    private final NumberEvidence evidence = new NumberEvidence();
    private DecimalMark mark = DecimalMark.POINT;

    NumberColumn(ReadOptions options) {
        this.options = options;
    }

    boolean showsDecimalComma() {
        return evidence.showsDecimalComma();
    }

    /** Tells whether, once decided, the mark rests on the kind of file and not on the values. */
    boolean assumesPoint() {
        return options.decimalMark() == null && evidence.isAmbiguous();
    }

    @Override
    public void weigh(long line, Object value) {
        if (value instanceof String text) {
            evidence.add(line, text);
        }
    }

    @Override
    public void decide(boolean pointIsUsual) throws UndecidedException {
        mark = options.decimalMark() != null ? options.decimalMark() : evidence.decide(pointIsUsual);
        if (!options.mixedCurrencies()) {
            evidence.requireOneCurrency();
        }
    }

    @Override
    public Object read(Object value) {
        if (!(value instanceof String text)) {
            return value;
        }
        BigDecimal number = WrittenNumber.parse(text, mark);
        if (number != null) {
            return number;
        }
        DecimalMark other = mark == DecimalMark.POINT ? DecimalMark.COMMA : DecimalMark.POINT;
        throw new BadEventException(Fields.quote(text) + " is not a number"
                + (WrittenNumber.parse(text, other) == null
                        ? ""
                        : " with a decimal " + mark.name().toLowerCase(Locale.ROOT)));
    }
}
