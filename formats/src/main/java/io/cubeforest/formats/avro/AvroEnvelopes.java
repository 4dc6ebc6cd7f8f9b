package io.cubeforest.formats.avro;

import io.cubeforest.formats.event.ChangeEnvelope;
import io.cubeforest.formats.event.ChangeEnvelope.Shape;
import java.util.List;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Finds the change envelopes among Avro records. */
public final class AvroEnvelopes {
    private AvroEnvelopes() {}

    /** Returns the envelopes that a record may be. */
    static List<ChangeEnvelope> of(Schema record) {
        return ChangeEnvelope.of(key -> {
            Schema.Field field = field(record, key);
            if (field == null) {
                return Shape.ABSENT;
            }
            return FieldResolver.hasFields(field.schema()) ? Shape.NESTED : Shape.VALUE;
        });
    }

    /** Returns the field with the new row if the record is an envelope that has one, and otherwise null. */
    public static Schema.@Nullable Field row(Schema record) {
        for (ChangeEnvelope envelope : of(record)) {
            Schema.Field row = rowOf(record, envelope);
            if (row != null) {
                return row;
            }
        }
        return null;
    }

    static Schema.@Nullable Field rowOf(Schema record, ChangeEnvelope envelope) {
        Schema.Field row = envelope.rowKey() == null || !envelope.isCertain() ? null : field(record, envelope.rowKey());
        return row == null || FieldResolver.records(row.schema()).isEmpty() ? null : row;
    }

    private static Schema.@Nullable Field field(Schema record, String name) {
        return record.getFields().stream()
                .filter(field -> field.name().equalsIgnoreCase(name))
                .findFirst()
                .orElse(null);
    }
}
