package io.cubeforest.client;

import io.cubeforest.schemas.v1.QueryResponse;
import io.cubeforest.schemas.v1.Row;
import io.cubeforest.schemas.v1.Value;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Converts between Java's values and the protocol's. */
final class Values {
    private Values() {}

    static Value encode(@Nullable Object value) {
        Value.Builder message = Value.newBuilder();
        if (value instanceof String text) {
            message.setText(wellFormed(text));
        } else if (value instanceof Long || value instanceof Integer) {
            message.setInteger(((Number) value).longValue());
        } else if (value instanceof BigDecimal decimal) {
            message.setDecimal(decimal.toString());
        } else if (value instanceof LocalDate date) {
            message.setDate(date.toString());
        } else if (value != null) {
            throw new IllegalArgumentException("a parameter cannot be a "
                    + value.getClass().getSimpleName() + "; use String, Long, Integer, BigDecimal or LocalDate");
        }
        return message.build();
    }

    /** Refuses half a surrogate pair, which protobuf would send as a question mark. */
    static String wellFormed(String text) {
        for (int i = 0; i < text.length(); i += Character.charCount(text.codePointAt(i))) {
            if (Character.getType(text.codePointAt(i)) == Character.SURROGATE) {
                throw new IllegalArgumentException("the text has half a surrogate pair at index " + i);
            }
        }
        return text;
    }

    static List<List<@Nullable Object>> rows(QueryResponse message) {
        List<List<@Nullable Object>> rows = new ArrayList<>(message.getRowsCount());
        for (Row row : message.getRowsList()) {
            List<@Nullable Object> values = new ArrayList<>(row.getValuesCount());
            row.getValuesList().forEach(value -> values.add(decode(value)));
            rows.add(Collections.unmodifiableList(values));
        }
        return rows;
    }

    private static @Nullable Object decode(Value value) {
        return switch (value.getKindCase()) {
            case TEXT -> value.getText();
            case INTEGER -> value.getInteger();
            case DECIMAL -> new BigDecimal(value.getDecimal());
            case DATE -> value.getDate();
            case KIND_NOT_SET -> null;
        };
    }
}
