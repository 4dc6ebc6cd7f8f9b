package io.cubeforest.formats.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Field;
import io.cubeforest.cube.Level;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.value.Numbers;
import io.cubeforest.store.Batch;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.Temporal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Turns the fields of records into events. For each record call {@link #begin}, give its values, and call
 * {@link #add}. An event is added whole or not at all: after a {@link BadEventException}, begin the next one.
 *
 * <p>One thread uses it at a time.
 */
public final class EventBuilder implements FieldSink {
    private static final double FLOAT_EXACT_MAX = 0x1p24;
    private static final double DOUBLE_EXACT_MAX = 0x1p53;

    /** What reads one field. */
    private static final class Uses {
        final PlainColumns texts;
        final PlainColumns integers;
        final TimeReader[] times;
        final NumberReader numbers;
        final boolean needsNumber;
        final boolean isKey;
        final boolean isRequired;
        final boolean takesEmptyText;
        // Most fields are read by one level or one time, and then take a short way.
        final @Nullable Level onlyText;
        final @Nullable TimeReader onlyTime;

        Uses(FieldUse use, ZoneId cubeZone, FieldHistory history, int field) {
            this.texts = new PlainColumns(use.texts(), use.attributes(Attribute.Type.TEXT));
            this.integers = new PlainColumns(use.integers(), use.attributes(Attribute.Type.INTEGER));
            this.times = new TimeReader[use.timeSettings().size()];
            Arrays.setAll(times, time -> new TimeReader(use, time, cubeZone, history, field));
            this.numbers = new NumberReader(history, field, use.keepsThreeDecimals());
            this.needsNumber = use.hasNumber();
            this.isKey = use.isKey();
            this.isRequired = !use.times().isEmpty();
            this.takesEmptyText = use.takesEmptyText();
            boolean isOneText = use.texts().size() == 1 && use.attributes().isEmpty();
            this.onlyText =
                    isOneText && times.length == 0 && !needsNumber ? use.texts().get(0) : null;
            this.onlyTime = times.length == 1 && texts.isEmpty() && !needsNumber ? times[0] : null;
        }
    }

    private final Fields fields;
    private final FieldHistory history;
    private final Uses[] uses;
    private final MeasureProducts products;

    /** Whether some level tells amounts in different currencies apart. */
    private final boolean keepsCurrencies;

    private final boolean hasKey;
    private final List<FieldUse> fieldUses;

    /** The event's fields that are to keep the values of its key's last version. */
    private final List<FieldUse> unchanged = new ArrayList<>();

    private final byte[] digits = new byte[20];
    private Batch batch;
    private boolean open;

    public EventBuilder(Cube cube) {
        this(cube, new FieldHistory(Fields.of(cube)));
    }

    /** Makes a builder that consults and adds to a history. The caller tells it how each record ends. */
    public EventBuilder(Cube cube, FieldHistory history) {
        this.fields = Fields.of(cube);
        this.products = new MeasureProducts(cube, fields);
        this.keepsCurrencies = cube.levels().stream()
                        .anyMatch(level ->
                                Field.fold(level.name() + level.field().name()).contains("currency"))
                || cube.measures().stream()
                        .anyMatch(measure -> measure.currency().isPresent());
        this.batch = new Batch(cube, 1);
        this.history = history;
        this.hasKey = !cube.source().key().isEmpty();
        this.fieldUses = FieldUse.of(cube);
        this.uses = new Uses[fieldUses.size()];
        Arrays.setAll(uses, field -> new Uses(fieldUses.get(field), cube.timeZone(), history, field));
    }

    public Fields fields() {
        return fields;
    }

    /** Starts an event in a batch of this cube, and discards any that was begun and not added. */
    public void begin(Batch target) {
        discard();
        if (hasKey) {
            unchanged.clear();
        }
        if (batch != target) {
            batch = target;
        }
        open = true;
    }

    /** Adds the event, or throws {@link BadEventException} having discarded it. */
    public void add() {
        if (!open) {
            throw new IllegalStateException("no event was begun");
        }
        try {
            products.writeTo(batch);
            batch.add();
            for (int i = 0; i < unchanged.size(); i++) {
                keep(unchanged.get(i), batch.size() - 1);
            }
            products.clear();
            open = false;
        } finally {
            discard();
        }
    }

    private void keep(FieldUse use, int event) {
        use.texts().forEach(level -> batch.changes().keep(event, level));
        use.integers().forEach(level -> batch.changes().keep(event, level));
        use.attributes().forEach(attribute -> batch.changes().keep(event, attribute));
    }

    private void leaveUnchanged(int field) {
        FieldUse use = fieldUses.get(field);
        if (!use.measures().isEmpty() || !use.timeSettings().isEmpty()) {
            throw Debezium.unavailable(use.field().name());
        }
        unchanged.add(use);
    }

    /** Returns the {@link Instant} or {@link LocalDateTime} that was last given in a field that is read as a time. */
    public Temporal time(int field) {
        return uses[field].times[0].last();
    }

    /** Returns the number that was last given in a field that is read as one. */
    public BigDecimal number(int field) {
        return products.value(field);
    }

    /** Forgets the event that was begun, if there is one. */
    public void discard() {
        if (open) {
            batch.discard();
            products.clear();
            open = false;
        }
    }

    @Override
    public void text(int field, byte[] utf8, int offset, int length) {
        Level only = uses[field].onlyText;
        if (hasKey && Debezium.isUnavailable(utf8, offset, length)) {
            leaveUnchanged(field);
        } else if (only != null) {
            batch.setText(only, utf8, offset, length);
        } else {
            anyText(field, utf8, offset, length);
        }
    }

    private void anyText(int field, byte[] utf8, int offset, int length) {
        Uses use = uses[field];
        use.texts.setText(batch, utf8, offset, length);
        if (length == 0 && use.takesEmptyText) {
            return;
        }
        for (TimeReader time : use.times) {
            time.text(batch, utf8, offset, length);
        }
        if (use.needsNumber) {
            long unscaled = Numbers.unscaled(utf8, offset, length);
            int scale = Numbers.scale(utf8, offset, length);
            if (unscaled != Numbers.NONE && use.numbers.isPlain(scale)) {
                number(field, unscaled, scale);
            } else {
                numberInText(field, new String(utf8, offset, length, UTF_8));
            }
        }
    }

    @Override
    public void text(int field, String text) {
        if (hasKey && text.equals(Debezium.UNAVAILABLE)) {
            leaveUnchanged(field);
            return;
        }
        Uses use = uses[field];
        use.texts.setText(batch, text);
        if (use.times.length > 0 || use.needsNumber) {
            byte[] utf8 = text.getBytes(UTF_8);
            text(field, utf8, 0, utf8.length);
        }
    }

    /** Gives text levels and attributes the field's own text, once a parsed number or time was given for it. */
    public void spelling(int field, String text) {
        uses[field].texts.setText(batch, text);
    }

    @Override
    public void decimal(int field, long unscaled, int scale) {
        if (!uses[field].isKey && unscaled != Numbers.NONE && scale >= 0 && scale <= Numbers.DIGITS_MAX) {
            products.set(field, unscaled, scale);
        } else {
            anyDecimal(field, unscaled, scale);
        }
    }

    private void anyDecimal(int field, long unscaled, int scale) {
        Uses use = uses[field];
        long whole = use.isKey ? Numbers.rescale(unscaled, scale, 0) : 0;
        if (whole == Numbers.NONE || unscaled == Numbers.NONE || Math.abs((long) scale) > Numbers.DIGITS_MAX) {
            decimal(field, BigDecimal.valueOf(unscaled, scale));
            return;
        }
        if (!use.texts.isEmpty()) {
            int start = spell(whole);
            use.texts.setText(batch, digits, start, digits.length - start);
        }
        for (TimeReader time : use.times) {
            time.number(batch, whole);
        }
        number(field, unscaled, scale);
    }

    @Override
    public void decimal(int field, BigDecimal value) {
        number(field, value);
        if (!uses[field].texts.isEmpty()) {
            uses[field].texts.setText(batch, Numbers.text(value));
        }
        for (TimeReader time : uses[field].times) {
            time.text(batch, Numbers.text(value));
        }
    }

    @Override
    public void currency(int field, String code) {
        String first = keepsCurrencies ? code : history.noteCurrency(field, code);
        if (!first.equals(code)) {
            throw fields.bad(
                    field,
                    "it is in %s and earlier amounts are in %s, so their sum would mean nothing; give the cube a level that reads %s.currency_code"
                            .formatted(
                                    Fields.quote(code), first, fields.get(field).name()));
        }
    }

    @Override
    public void absent(int field, Supplier<List<String>> names) {
        if (uses[field].isRequired) {
            throw new BadEventException("the event has no time in field '%s'; %s"
                    .formatted(fields.get(field).name(), fields.nearest(field, names.get())));
        }
        history.noteAbsent(field, names);
    }

    @Override
    public void float64(int field, double value) {
        checkFloating(field, value, DOUBLE_EXACT_MAX, "double");
        // No two decimals of 15 digits round to one double, so a short one that does is the shortest.
        double power = 1;
        for (int scale = 0; scale <= 4; scale++, power *= 10) {
            double units = Math.rint(value * power);
            if (Math.abs(units) < 1e15 && units / power == value) {
                decimal(field, (long) units, scale);
                return;
            }
        }
        decimal(field, Numbers.shortest(value));
    }

    @Override
    public void float32(int field, float value) {
        checkFloating(field, value, FLOAT_EXACT_MAX, "float");
        decimal(field, Numbers.shortest(value));
    }

    @Override
    public void date(int field, long epochDay) {
        TimeReader only = uses[field].onlyTime;
        if (only != null) {
            only.date(batch, epochDay);
            return;
        }
        for (TimeReader time : uses[field].times) {
            time.date(batch, epochDay);
        }
        if (readsTimeAsValue(field)) {
            timeAsValue(field, () -> LocalDate.ofEpochDay(epochDay));
        }
    }

    @Override
    public void instant(int field, long epochSecond, int nano) {
        for (TimeReader time : uses[field].times) {
            time.instant(batch, epochSecond, nano);
        }
        if (readsTimeAsValue(field)) {
            timeAsValue(field, () -> Instant.ofEpochSecond(epochSecond, nano));
        }
    }

    @Override
    public void wallClock(int field, long epochSecond, int nano) {
        for (TimeReader time : uses[field].times) {
            time.wallClock(batch, epochSecond, nano);
        }
        if (readsTimeAsValue(field)) {
            timeAsValue(
                    field,
                    () -> DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(
                            LocalDateTime.ofEpochSecond(epochSecond, nano, ZoneOffset.UTC)));
        }
    }

    private boolean readsTimeAsValue(int field) {
        return !uses[field].texts.isEmpty() || uses[field].needsNumber;
    }

    private void timeAsValue(int field, Supplier<Object> time) {
        if (uses[field].needsNumber) {
            throw fields.bad(field, "a time is not a number");
        }
        try {
            uses[field].texts.setText(batch, time.get().toString());
        } catch (DateTimeException e) {
            throw fields.bad(field, "the time is outside the calendar");
        }
    }

    private void checkFloating(int field, double value, double exactMax, String type) {
        fields.requireFinite(field, value);
        if (Math.abs(value) >= exactMax && uses[field].isKey) {
            throw fields.bad(
                    field, "a %s as large as %s has lost its last digits; send it as a long".formatted(type, value));
        }
    }

    private void numberInText(int field, String text) {
        BigDecimal value;
        try {
            value = uses[field].numbers.read(text);
        } catch (BadEventException e) {
            throw fields.bad(field, Fields.quote(text) + " " + e.getMessage());
        }
        number(field, value);
    }

    /** Sets the integer levels and attributes, and the measures' factors. */
    private void number(int field, long unscaled, int scale) {
        if (!uses[field].integers.isEmpty()) {
            long whole = Numbers.rescale(unscaled, scale, 0);
            if (whole == Numbers.NONE) {
                number(field, BigDecimal.valueOf(unscaled, scale));
                return;
            }
            uses[field].integers.setInteger(batch, whole);
        }
        products.set(field, unscaled, scale);
    }

    private void number(int field, BigDecimal value) {
        if (Math.abs((long) value.scale()) > Numbers.DIGITS_MAX || value.precision() > Numbers.DIGITS_MAX) {
            throw fields.bad(field, "the number has more than " + Numbers.DIGITS_MAX + " digits");
        }
        if (!uses[field].integers.isEmpty()) {
            uses[field].integers.setText(batch, Numbers.text(value));
        }
        products.set(field, value);
    }

    /** Writes a number at the end of {@link #digits}, and returns where it starts. */
    private int spell(long value) {
        int at = digits.length;
        long rest = Math.abs(value);
        do {
            digits[--at] = (byte) ('0' + rest % 10);
            rest /= 10;
        } while (rest != 0);
        if (value < 0) {
            digits[--at] = '-';
        }
        return at;
    }
}
