package io.cubeforest.service.functions;

import static java.util.Objects.requireNonNull;

import io.cubeforest.service.types.Interval;
import io.cubeforest.service.types.Session;
import io.cubeforest.service.types.SqlType;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The values of one call, as a routine's body reads them. */
public final class Arguments {
    private final Signature signature;
    private final Session session;
    private final @Nullable Object[] values;

    Arguments(Signature signature, Session session, @Nullable Object[] values) {
        this.signature = signature;
        this.session = session;
        this.values = values;
    }

    public Session session() {
        return session;
    }

    public int count() {
        return values.length;
    }

    public SqlType type(int index) {
        return signature.parameters().get(index);
    }

    public @Nullable Object nullable(int index) {
        return values[index];
    }

    public Object value(int index) {
        return requireNonNull(values[index]);
    }

    public boolean bool(int index) {
        return (Boolean) value(index);
    }

    public long integer(int index) {
        return (Long) value(index);
    }

    public BigDecimal numeric(int index) {
        return (BigDecimal) value(index);
    }

    public double floating(int index) {
        return ((Number) value(index)).doubleValue();
    }

    public String text(int index) {
        return (String) value(index);
    }

    /** Returns a text that may be left out. */
    String textOr(int index, String otherwise) {
        return index < values.length ? text(index) : otherwise;
    }

    public LocalDate date(int index) {
        return (LocalDate) value(index);
    }

    public LocalTime time(int index) {
        return (LocalTime) value(index);
    }

    public LocalDateTime timestamp(int index) {
        return (LocalDateTime) value(index);
    }

    public Instant instant(int index) {
        return (Instant) value(index);
    }

    public Interval interval(int index) {
        return (Interval) value(index);
    }

    public List<?> array(int index) {
        return (List<?>) value(index);
    }

    boolean hasNull() {
        for (Object value : values) {
            if (value == null) {
                return true;
            }
        }
        return false;
    }

    /** Returns the two operands of an operator the other way round. */
    Arguments swapped() {
        return new Arguments(
                Signature.of(signature.name(), signature.result(), type(1), type(0)),
                session,
                new Object[] {values[1], values[0]});
    }
}
