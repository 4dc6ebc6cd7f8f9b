package io.cubeforest.formats.protobuf;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.IsoTime;
import io.cubeforest.formats.protobuf.MessageScanner.Found;
import io.cubeforest.formats.value.Numbers;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoField;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Compiles the step for a message that stands for one value: a time, a wrapper, an amount of money or a decimal. */
final class WellKnownTypes {
    static final String MONEY = "google.type.Money";

    private static final int NANOS = 1_000_000_000;
    private static final int NANOS_PER_CENT = NANOS / 100;
    private static final int NANO_DIGITS = 9;
    private static final Pattern WRAPPER =
            Pattern.compile("google\\.protobuf\\.(Double|Float|U?Int(32|64)|Bool|String)Value");

    private final Fields fields;
    private final Descriptor type;
    private final int field;

    private WellKnownTypes(Fields fields, Descriptor type, int field) {
        this.fields = fields;
        this.type = type;
        this.field = field;
    }

    /** Returns null for any other message. */
    static @Nullable ValueStep of(Descriptor type, Fields fields, int field) {
        WellKnownTypes known = new WellKnownTypes(fields, type, field);
        return switch (type.getFullName()) {
            case "google.protobuf.Timestamp" -> known.step(known::timestamp, "seconds", "nanos");
            case "google.protobuf.Duration" -> known.step(known::unitsAndNanos, "seconds", "nanos");
            case MONEY -> known.money();
            case "google.type.Decimal" -> known.step(known::decimalText, "value");
            case "google.type.Date" -> known.step(known::date, "year", "month", "day");
            case "google.type.TimeOfDay" -> known.step(known::timeOfDay, "hours", "minutes", "seconds", "nanos");
            case "google.type.DateTime" -> known.dateTime();
            case "confluent.type.Decimal" -> known.step(known::decimal, "value", "scale");
            default -> isWrapper(type) ? known.wrapper() : null;
        };
    }

    static boolean isWrapper(Descriptor type) {
        return WRAPPER.matcher(type.getFullName()).matches();
    }

    private static MessageScanner scanner(Descriptor message, String... names) {
        return new MessageScanner(Arrays.stream(names)
                .map(name -> Optional.ofNullable(message.findFieldByName(name))
                        .orElseThrow(() -> new BadEventException(
                                "the schema's %s has no field '%s'".formatted(message.getFullName(), name))))
                .toList());
    }

    private ValueStep step(BiConsumer<Found, FieldSink> giver, String... parts) {
        MessageScanner scanner = scanner(type, parts);
        return (bytes, value, sink) -> {
            try {
                giver.accept(scanner.scan(bytes, value, sink), sink);
            } catch (DateTimeException e) {
                throw fields.bad(field, "it is not a possible date or time: " + e.getMessage());
            }
        };
    }

    private @Nullable ValueStep wrapper() {
        FieldDescriptor inside = type.findFieldByName("value");
        ValueStep value = inside == null ? null : Scalars.of(inside, field);
        return value == null ? null : step((parts, sink) -> value.give(parts.bytes(0), parts.value(0), sink), "value");
    }

    /** It is a number and no text, so 1.200 has a decimal point. Empty text is 0, as the type says. */
    private void decimalText(Found parts, FieldSink sink) {
        int start = WireInput.start(parts.value(0));
        int length = WireInput.length(parts.value(0));
        long unscaled = length == 0 ? 0 : Numbers.unscaled(parts.bytes(0), start, length);
        if (unscaled != Numbers.NONE) {
            sink.decimal(field, unscaled, Numbers.scale(parts.bytes(0), start, length));
            return;
        }
        BigDecimal number = Numbers.parse(parts.text(0));
        if (number == null) {
            throw fields.bad(field, Fields.quote(parts.text(0)) + " is not a decimal");
        }
        sink.decimal(field, number);
    }

    private void decimal(Found parts, FieldSink sink) {
        long value = parts.value(0);
        if (WireInput.length(value) == 0) {
            sink.decimal(field, 0, 0);
        } else {
            sink.twosComplement(
                    field, parts.bytes(0), WireInput.start(value), WireInput.length(value), (int) parts.value(1));
        }
    }

    private void timestamp(Found parts, FieldSink sink) {
        int nano = ChronoField.NANO_OF_SECOND.checkValidIntValue(Scalars.int32(parts.value(1)));
        sink.instant(field, parts.value(0), nano);
    }

    private ValueStep money() {
        // Amounts come in runs of one currency, whose name is then made only once.
        byte[][] lastCode = {{}};
        String[] lastName = {""};
        return step(
                (parts, sink) -> {
                    int start = WireInput.start(parts.value(2));
                    int end = start + WireInput.length(parts.value(2));
                    if (!Arrays.equals(lastCode[0], 0, lastCode[0].length, parts.bytes(2), start, end)) {
                        lastName[0] = parts.text(2).toUpperCase(Locale.ROOT);
                        lastCode[0] = Arrays.copyOfRange(parts.bytes(2), start, end);
                    }
                    unitsAndNanos(parts, sink);
                    if (!lastName[0].isEmpty()) {
                        sink.currency(field, lastName[0]);
                    }
                },
                "units",
                "nanos",
                "currency_code");
    }

    private void unitsAndNanos(Found parts, FieldSink sink) {
        long units = parts.value(0);
        int fraction = (int) parts.value(1);
        if (fraction <= -NANOS || fraction >= NANOS || Long.signum(units) * fraction < 0) {
            throw fields.bad(field, "its nanos must be under a billion, and have the sign of its whole part");
        }
        boolean isInCents = fraction % NANOS_PER_CENT == 0;
        int scale = isInCents ? 2 : NANO_DIGITS;
        fraction = isInCents ? fraction / NANOS_PER_CENT : fraction;
        for (; scale > 0 && fraction % 10 == 0; scale--) {
            fraction /= 10;
        }
        long whole = Numbers.rescale(units, 0, scale);
        if (whole == Numbers.NONE || Math.abs(whole) > Long.MAX_VALUE - NANOS) {
            sink.decimal(field, BigDecimal.valueOf(units).add(BigDecimal.valueOf(fraction, scale)));
        } else {
            sink.decimal(field, whole + fraction, scale);
        }
    }

    private void date(Found parts, FieldSink sink) {
        long usual = IsoTime.epochDay((int) parts.value(0), (int) parts.value(1), (int) parts.value(2));
        sink.date(field, usual != IsoTime.NO_DAY ? usual : day(parts).toEpochDay());
    }

    private LocalDate day(Found parts) {
        if (parts.value(0) == 0 || parts.value(1) == 0 || parts.value(2) == 0) {
            throw fields.bad(field, "the date lacks its year, month or day");
        }
        return LocalDate.of((int) parts.value(0), (int) parts.value(1), (int) parts.value(2));
    }

    private void timeOfDay(Found parts, FieldSink sink) {
        sink.text(field, DateTimeFormatter.ISO_LOCAL_TIME.format(clock(parts, 0)));
    }

    private static LocalTime clock(Found parts, int first) {
        return LocalTime.of((int) parts.value(first), (int) parts.value(first + 1), (int) parts.value(first + 2), (int)
                parts.value(first + 3));
    }

    private ValueStep dateTime() {
        MessageScanner offset = scanner(com.google.protobuf.Duration.getDescriptor(), "seconds");
        MessageScanner zone = scanner(com.google.type.TimeZone.getDescriptor(), "id");
        return step(
                (parts, sink) -> {
                    LocalDateTime time = day(parts).atTime(clock(parts, 3));
                    int nano = time.get(ChronoField.NANO_OF_SECOND);
                    if (parts.has(7)) {
                        long seconds = offset.scan(parts.bytes(7), parts.value(7), sink)
                                .value(0);
                        int checked = ChronoField.OFFSET_SECONDS.checkValidIntValue(seconds);
                        sink.instant(field, time.toEpochSecond(ZoneOffset.ofTotalSeconds(checked)), nano);
                    } else if (parts.has(8)) {
                        ZoneId id = ZoneId.of(
                                zone.scan(parts.bytes(8), parts.value(8), sink).text(0));
                        sink.instant(field, time.atZone(id).toEpochSecond(), nano);
                    } else {
                        sink.wallClock(field, time.toEpochSecond(ZoneOffset.UTC), nano);
                    }
                },
                "year",
                "month",
                "day",
                "hours",
                "minutes",
                "seconds",
                "nanos",
                "utc_offset",
                "time_zone");
    }
}
