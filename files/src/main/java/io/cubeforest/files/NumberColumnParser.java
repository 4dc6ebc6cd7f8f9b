package io.cubeforest.files;

import io.cubeforest.error.BadEventException;
import io.cubeforest.files.detect.AmbiguousColumnException;
import io.cubeforest.files.detect.DecimalMarkDetector;
import io.cubeforest.files.table.Table;
import io.cubeforest.formats.event.FieldUse;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.value.DecimalMark;
import io.cubeforest.formats.value.WrittenNumber;
import java.math.BigDecimal;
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

    /** Returns the decimal mark, which is a guess until it is decided. */
    DecimalMark mark() {
        return mark;
    }

    /** Tells whether, once decided, the mark rests on the kind of file and not on its values. */
    boolean assumesPoint() {
        return assumesPoint;
    }

    @Override
    public void observe(long line, Object value) {
        if (value instanceof String text) {
            evidence.add(line, text);
        }
    }

    /** Observes the currency that a spreadsheet shows a number in. */
    void observeCurrency(long line, String sign, Object value) {
        if (!sign.isEmpty() && value instanceof BigDecimal number) {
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
        if (value instanceof String text) {
            return WrittenNumber.parse(text, mark);
        }
        return value instanceof BigDecimal number ? number : null;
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
        throw new BadEventException(Fields.quote(text) + " is not a number"
                + (WrittenNumber.parse(text, mark.opposite()) == null
                        ? ""
                        : " with a decimal " + mark.name().toLowerCase(Locale.ROOT)));
    }
}
