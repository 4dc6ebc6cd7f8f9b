package io.cubeforest.formats.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.formats.value.Numbers;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.CharsetDecoder;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Holds what an Avro or JSON reader gives, as text, decimals, instants, dates and local times. */
public class ValueSink implements FieldSink {
    /** Stands for malformed bytes, but may also be in the text. */
    private static final char REPLACEMENT = 0xfffd;

    private final Fields fields;
    private final boolean[] imprecise;
    private final CharsetDecoder strictUtf8 = UTF_8.newDecoder();
    private @Nullable Object[] values = {};

    public ValueSink(Fields fields) {
        this.fields = fields;
        this.imprecise = new boolean[fields.size()];
    }

    /** Clears the array, and fills it from now on. */
    public ValueSink into(@Nullable Object[] target) {
        Arrays.fill(target, null);
        Arrays.fill(imprecise, false);
        values = target;
        return this;
    }

    /** Tells whether a field's value was a float or a double too large to tell whole numbers apart. */
    public boolean isImprecise(int field) {
        return imprecise[field];
    }

    @Override
    public void text(int field, byte[] utf8, int offset, int length) {
        String lenient = new String(utf8, offset, length, UTF_8);
        if (lenient.indexOf(REPLACEMENT) < 0) {
            text(field, lenient);
            return;
        }
        try {
            text(field, strictUtf8.decode(ByteBuffer.wrap(utf8, offset, length)).toString());
        } catch (CharacterCodingException e) {
            throw fields.bad(field, "the text is not valid UTF-8");
        }
    }

    @Override
    public void text(int field, String text) {
        values[field] = text;
    }

    @Override
    public void decimal(int field, long unscaled, int scale) {
        decimal(field, BigDecimal.valueOf(unscaled, scale));
    }

    @Override
    public void decimal(int field, BigDecimal value) {
        if (Math.abs((long) value.scale()) > Numbers.DIGITS_MAX) {
            throw fields.bad(field, value + " has more than " + Numbers.DIGITS_MAX + " digits");
        }
        values[field] = value;
    }

    @Override
    public void date(int field, long epochDay) {
        time(field, () -> LocalDate.ofEpochDay(epochDay));
    }

    @Override
    public void instant(int field, long epochSecond, int nano) {
        time(field, () -> Instant.ofEpochSecond(epochSecond, nano));
    }

    @Override
    public void wallClock(int field, long epochSecond, int nano) {
        time(field, () -> LocalDateTime.ofEpochSecond(epochSecond, nano, ZoneOffset.UTC));
    }

    private void time(int field, Supplier<Object> time) {
        try {
            values[field] = time.get();
        } catch (DateTimeException e) {
            throw fields.bad(field, "the time is outside the calendar");
        }
    }

    @Override
    public void float64(int field, double value) {
        fields.requireFinite(field, value);
        decimal(field, Numbers.shortest(value));
        imprecise[field] = Math.abs(value) >= 0x1p53;
    }

    @Override
    public void float32(int field, float value) {
        fields.requireFinite(field, value);
        decimal(field, Numbers.shortest(value));
        imprecise[field] = Math.abs(value) >= 0x1p24;
    }
}
