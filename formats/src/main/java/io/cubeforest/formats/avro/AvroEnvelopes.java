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

    /** Returns the field with the new row if that is JSON in a string, as it is from Debezium's MongoDB connector. */
    static Schema.@Nullable Field textRow(Schema record) {
        Schema.Field row = field(record, "after");
        boolean isMongo = field(record, "updateDescription") != null || field(record, "patch") != null;
        return isMongo && row != null && !of(record).isEmpty() && !FieldResolver.hasFields(row.schema()) ? row : null;
    }

    /** Returns the field with the new row, in either form. */
    static Schema.@Nullable Field anyRow(Schema record) {
        Schema.Field row = row(record);
        return row != null ? row : textRow(record);
    }

    /** Returns the field with the whole old row, if there is one. */
    static Schema.@Nullable Field oldRow(Schema record) {
        Schema.Field before = field(record, "before");
        return before != null ? before : field(record, "fullDocumentBeforeChange");
    }

    private static Schema.@Nullable Field field(Schema record, String name) {
        return record.getFields().stream()
                .filter(field -> field.name().equalsIgnoreCase(name))
                .findFirst()
                .orElse(null);
    }
}
