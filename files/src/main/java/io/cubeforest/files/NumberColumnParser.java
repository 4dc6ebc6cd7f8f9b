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
import java.util.EnumSet;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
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
    /** The marks under which a value has been read that may mean something else under the other. */
    private final Set<DecimalMark> marksUsed = EnumSet.noneOf(DecimalMark.class);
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

    /** Tells whether, once decided, some value was read under a wrong guess of the mark. */
    boolean hasMisread() {
        return marksUsed.contains(mark.opposite());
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
            return WrittenNumber.parse(value.toString(), mark);
        }
        return value instanceof BigDecimal number ? number : null;
    }

    /** Returns a value's low 64 bits at a scale, with further digits cut off, or 0 if it is no number. */
    long truncated(@Nullable Object value, int scale) {
        if (value instanceof CellText cell && bare.parse(cell, mark)) {
            if (bare.scale > 0) {
                marksUsed.add(mark);
            }
            long exact = Numbers.rescale(bare.unscaled, bare.scale, scale);
            if (exact != Numbers.NONE) {
                return exact;
            }
        } else if (value != null && Row.isText(value)) {
            marksUsed.add(mark);
        }
        BigDecimal number = number(value);
        return number == null ? 0 : number.scaleByPowerOfTen(scale).longValue();
    }

    @Override
    public boolean giveUsual(CellText cell, FieldSink sink, int field) {
        boolean isBare = bare.parse(cell, mark);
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
        BigDecimal number = WrittenNumber.parse(text, mark);
        if (number != null) {
            return number;
        }
        throw new BadEventException(Fields.quote(text) + " is not a number"
                + (WrittenNumber.parse(text, mark.opposite()) == null
                        ? ""
                        : " with a decimal " + mark.name().toLowerCase(Locale.ROOT)));
    }
}
