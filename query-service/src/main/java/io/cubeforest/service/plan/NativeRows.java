package io.cubeforest.service.plan;

import io.cubeforest.query.Column;
import io.cubeforest.query.RowSink;
import io.cubeforest.service.relational.schema.Field;
import io.cubeforest.service.types.Session;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.service.types.TextOutput;
import io.cubeforest.sql.SqlState;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Hands the planner's rows on as text, integers and decimals. In SQL each number has a scale of its own, so a column's is
 * the greatest in the first rows, which are held back. No value is ever rounded to it.
 */
final class NativeRows {
    private static final int HELD_ROWS_MAX = 10_000;
    private static final int HELD_CHARS_MAX = 1 << 20;
    private static final int CHARS_PER_VALUE = 8;

    private final List<Field> fields;
    private final Session session;
    private final RowSink sink;
    private final int[] scales;
    private final List<@Nullable Object[]> held = new ArrayList<>();
    private long heldChars;
    private boolean begun;

    NativeRows(List<Field> fields, Session session, RowSink sink) {
        this.fields = fields;
        this.session = session;
        this.sink = sink;
        this.scales = new int[fields.size()];
    }

    void add(@Nullable Object[] values) {
        @Nullable Object[] row = new Object[fields.size()];
        for (int i = 0; i < row.length; i++) {
            Object value = values[i];
            row[i] = value == null ? null : convert(fields.get(i).type(), value);
            heldChars += CHARS_PER_VALUE + (row[i] instanceof String text ? text.length() : 0);
            if (!begun && row[i] instanceof BigDecimal number) {
                scales[i] = Math.max(scales[i], number.scale());
            }
        }
        held.add(row);
        if (begun || held.size() == HELD_ROWS_MAX || heldChars > HELD_CHARS_MAX) {
            flush();
        }
    }

    void flush() {
        if (!begun) {
            begun = true;
            sink.columns(IntStream.range(0, scales.length)
                    .mapToObj(i ->
                            new Column(fields.get(i).name(), type(fields.get(i).type()), scales[i]))
                    .toList());
        }
        for (Object[] row : held) {
            for (int i = 0; i < row.length; i++) {
                if (row[i] instanceof BigDecimal number && number.scale() < scales[i]) {
                    row[i] = number.setScale(scales[i]);
                }
            }
            sink.row(Arrays.asList(row));
        }
        held.clear();
    }

    private static Column.Type type(SqlType type) {
        return switch (type) {
            case INT2, INT4, INT8 -> Column.Type.INTEGER;
            case NUMERIC, FLOAT4, FLOAT8 -> Column.Type.DECIMAL;
            default -> Column.Type.TEXT;
        };
    }

    private Object convert(SqlType type, Object value) {
        return switch (type) {
            case INT2, INT4, INT8, NUMERIC -> value;
            case FLOAT4, FLOAT8 -> {
                if (!Double.isFinite(((Number) value).doubleValue())) {
                    throw SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error(value + " is no decimal; cast it to text");
                }
                yield new BigDecimal(TextOutput.format(type, value, session));
            }
            case BOOL -> value.toString();
            case TIMESTAMP -> DateTimeFormatter.ISO_LOCAL_DATE_TIME.format((LocalDateTime) value);
            case TIMESTAMPTZ -> DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(((Instant) value).atZone(session.zone()));
            default -> TextOutput.format(type, value, session);
        };
    }
}
