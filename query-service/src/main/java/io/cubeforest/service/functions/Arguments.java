package io.cubeforest.service.functions;

import static java.util.Objects.requireNonNull;

import io.cubeforest.service.types.Interval;
import io.cubeforest.service.types.Session;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.SqlState;
import java.math.BigDecimal;
import java.time.DateTimeException;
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

    /** Runs a body, which may leave it to Java's exact arithmetic to notice an overflow. */
    @Nullable
    Object guarded(Scalar.Body body) {
        try {
            return body.apply(this);
        } catch (ArithmeticException | DateTimeException e) {
            SqlType result = signature.result();
            SqlState state = result.category() == SqlType.Category.NUMERIC
                    ? SqlState.NUMERIC_VALUE_OUT_OF_RANGE
                    : SqlState.DATETIME_FIELD_OVERFLOW;
            throw state.error(result.sqlName() + " out of range");
        }
    }
}
