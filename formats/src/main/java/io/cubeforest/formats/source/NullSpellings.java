package io.cubeforest.formats.source;

import io.cubeforest.cube.Field;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.ValueSink;
import io.cubeforest.formats.value.Numbers;
import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The values that mean null. Text must match but for spaces around it. A number matches by its value, as in a CSV file. */
final class NullSpellings {
    private final Set<String> texts;
    private final boolean isEmpty;
    private final Set<BigDecimal> numbers = new TreeSet<>();
    private final ValueSink converter = new ValueSink(Fields.of(List.of(new Field("", true))));
    private final @Nullable Object[] value = new Object[1];

    NullSpellings(List<String> spellings) {
        this.texts = spellings.stream().map(String::strip).collect(Collectors.toUnmodifiableSet());
        this.isEmpty = texts.isEmpty();
        texts.stream().map(Numbers::parse).filter(Objects::nonNull).forEach(numbers::add);
    }

    boolean matches(RecordBuffer record, int entry) {
        return !isEmpty && matchesAny(record, entry);
    }

    private boolean matchesAny(RecordBuffer record, int entry) {
        return switch (record.kind(entry)) {
            case UTF8, TEXT -> valueOf(record, entry) instanceof String text && matches(text.strip());
            case DECIMAL, WIDE_DECIMAL -> !numbers.isEmpty() && matches(valueOf(record, entry));
            case FLOAT32, FLOAT64 -> texts.contains(record.floatText(entry)) || matches(valueOf(record, entry));
            default -> false;
        };
    }

    private boolean matches(String text) {
        return texts.contains(text) || (!numbers.isEmpty() && text.contains(".") && matches(Numbers.parse(text)));
    }

    private boolean matches(@Nullable Object other) {
        return other instanceof BigDecimal number && numbers.contains(number);
    }

    private @Nullable Object valueOf(RecordBuffer record, int entry) {
        try {
            record.give(entry, converter.into(value), 0);
            return value[0];
        } catch (BadEventException reportedWhenGiven) {
            return null;
        }
    }
}
