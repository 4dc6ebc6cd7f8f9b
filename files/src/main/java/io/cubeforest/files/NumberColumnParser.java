package io.cubeforest.files;

import io.cubeforest.error.BadEventException;
import io.cubeforest.files.csv.CellText;
import io.cubeforest.files.detect.AmbiguousColumnException;
import io.cubeforest.files.detect.DecimalMarkDetector;
import io.cubeforest.files.table.Table;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.FieldUse;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.value.DecimalMark;
import io.cubeforest.formats.value.Numbers;
import io.cubeforest.formats.value.WrittenNumber;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** How one file writes the numbers of a measure, an integer level or an integer attribute. */
final class NumberColumnParser implements ColumnParser {
    private final ReadOptions options;
    private final Table table;
    private final OtherColumns others;
    private final boolean keepsThreeDecimals;
    private final boolean cubeIsProposed;
    private final boolean namesCurrency;
    private final DecimalMarkDetector evidence = new DecimalMarkDetector();
    private final BareNumber bare = new BareNumber();
    // Whether a value that may mean something else under the other mark has been read under this one.
    private boolean usedPoint;
    private boolean usedComma;
    /** A guess until it is decided. */
    private DecimalMark mark;

    private boolean assumesPoint;

    /** Makes a column. The scale in a cube that was only proposed from these very values is no evidence. */
    NumberColumnParser(Table table, FieldUse use, ReadOptions options, OtherColumns others, boolean cubeIsProposed) {
        this.options = options;
        this.table = table;
        this.others = others;
        this.keepsThreeDecimals = use.keepsThreeDecimals();
        this.namesCurrency = !use.measures().isEmpty()
                && use.measures().stream()
                        .allMatch(measure -> measure.currency().isPresent());
        this.cubeIsProposed = cubeIsProposed;
        this.mark = Objects.requireNonNullElse(options.decimalMark(), DecimalMark.POINT);
    }

    @Override
    public boolean hasMisread() {
        return mark == DecimalMark.POINT ? usedComma : usedPoint;
    }

    /** Tells whether, once decided, the mark rests on the kind of file and not on its values. */
    boolean assumesPoint() {
        return assumesPoint;
    }

    @Override
    public void observe(long line, Object value) {
        if (value instanceof CellText cell
                && bare.parse(cell, mark)
                && evidence.knowsBare(bare.scale > 0 ? mark : null)) {
            return;
        }
        if (Row.isText(value)) {
            evidence.add(line, value.toString());
            if (options.decimalMark() == null) {
                mark = Objects.requireNonNullElse(evidence.provenMark(), mark);
            }
        }
    }

    /** Observes the currency that a spreadsheet shows a number in. */
    void observeCurrency(long line, String sign, BigDecimal number) {
        if (!sign.isEmpty()) {
            evidence.addShown(line, sign, number);
        }
    }

    @Override
    public boolean presume() {
        return options.decimalMark() != null || !evidence.isOpen();
    }

    @Override
    public void decide() throws AmbiguousColumnException {
        if (options.decimalMark() == null) {
            mark = evidence.decide(evidence.isOpen() ? markFromOutside() : null);
        }
        if (!options.mixedCurrencies() && !namesCurrency) {
            evidence.requireOneCurrency();
        }
    }

    private @Nullable DecimalMark markFromOutside() {
        Set<DecimalMark> marks = others.marks();
        if (!marks.isEmpty()) {
            return marks.size() == 1 ? marks.iterator().next() : null;
        }
        boolean expected = keepsThreeDecimals && (!cubeIsProposed || evidence.usesThirdDigit());
        // As on a topic: a program that writes JSON or Avro writes a bare decimal with a point.
        boolean bare = !table.content().format().isGrid() && !evidence.hasCurrency();
        assumesPoint = evidence.allHavePoint() && table.pointIsUsual() && (expected || bare);
        return assumesPoint ? DecimalMark.POINT : null;
    }

    /** Returns what a value means, or null if it is no number. */
    @Nullable
    BigDecimal number(@Nullable Object value) {
        if (value != null && Row.isText(value)) {
            return parse(value.toString());
        }
        return value instanceof BigDecimal number ? number : null;
    }

    /** Returns a value's low 64 bits at a scale, with further digits cut off, or 0 if it is no number. */
    long truncated(@Nullable Object value, int scale) {
        long exact = value instanceof CellText cell && readBare(cell)
                ? Numbers.rescale(bare.unscaled, bare.scale, scale)
                : Numbers.NONE;
        if (exact != Numbers.NONE) {
            return exact;
        }
        BigDecimal number = number(value);
        return number == null ? 0 : number.scaleByPowerOfTen(scale).longValue();
    }

    private void noteMarkUsed() {
        usedPoint |= mark == DecimalMark.POINT;
        usedComma |= mark == DecimalMark.COMMA;
    }

    private boolean readBare(CellText cell) {
        boolean isBare = bare.parse(cell, mark);
        if (isBare && bare.scale > 0) {
            noteMarkUsed();
        }
        return isBare;
    }

    private @Nullable BigDecimal parse(String text) {
        if (!StringUtils.isNumeric(text)) {
            noteMarkUsed();
        }
        return WrittenNumber.parse(text, mark);
    }

    @Override
    public boolean giveUsual(CellText cell, FieldSink sink, int field) {
        boolean isBare = readBare(cell);
        if (isBare) {
            sink.decimal(field, bare.unscaled, bare.scale);
        }
        return isBare;
    }

    @Override
    public Object read(Object value) {
        if (!Row.isText(value)) {
            return value;
        }
        String text = value.toString();
        BigDecimal number = parse(text);
        if (number != null) {
            return number;
        }
        throw new BadEventException(Fields.quote(text) + " is not a number"
                + (WrittenNumber.parse(text, mark.opposite()) == null
                        ? ""
                        : " with a decimal " + mark.name().toLowerCase(Locale.ROOT)));
    }
}
