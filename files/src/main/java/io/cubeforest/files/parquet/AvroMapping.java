package io.cubeforest.files.parquet;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.avro.io.Encoder;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;

/** The Avro type of a Parquet field, and how its values are written in it. */
record AvroMapping(JsonNode schema, ValueWriter writer) {
    /** Writes the value that a group has at this position of this field. */
    interface ValueWriter {
        void write(Group parent, int field, int index, Encoder out) throws IOException;
    }

    /** Writes a whole group. */
    interface GroupWriter {
        void write(Group group, Encoder out) throws IOException;
    }

    record OfRecord(JsonNode schema, GroupWriter writer) {}

    private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

    /** Maps a group's fields. The names of Avro's records must differ, so they are numbered. */
    static OfRecord ofRecord(SchemaNode node, AtomicInteger records) {
        int number = records.getAndIncrement();
        ObjectNode schema = type("record").put("name", number == 0 ? "row" : "group" + number);
        ArrayNode fields = schema.putArray("fields");
        List<AvroMapping> mappings =
                node.children().stream().map(child -> ofField(child, records)).toList();
        for (int i = 0; i < mappings.size(); i++) {
            fields.addObject().put("name", node.children().get(i).name()).set("type", mappings.get(i).schema);
        }
        return new OfRecord(schema, (group, out) -> {
            for (int field = 0; field < mappings.size(); field++) {
                mappings.get(field).writer.write(group, field, 0, out);
            }
        });
    }

    private static AvroMapping ofField(SchemaNode node, AtomicInteger records) {
        AvroMapping value = ofValue(node, records);
        if (node.isRepeated()) {
            return repeated(type("array").set("items", value.schema), value.writer);
        }
        if (node.element().getRepetition_type() == FieldRepetitionType.REQUIRED) {
            return value;
        }
        return new AvroMapping(JSON.arrayNode().add("null").add(value.schema), (parent, field, index, out) -> {
            int count = parent.getFieldRepetitionCount(field);
            out.writeIndex(count);
            if (count > 0) {
                value.writer.write(parent, field, 0, out);
            }
        });
    }

    private static AvroMapping ofValue(SchemaNode node, AtomicInteger records) {
        SchemaElement element = node.element();
        if (node.children().isEmpty()) {
            return ValueMappings.of(element);
        }
        SchemaNode only = node.children().get(0);
        if (node.children().size() == 1 && only.isRepeated()) {
            if (element.getConverted_type() == ConvertedType.LIST
                    || (element.isSetLogicalType() && element.getLogicalType().isSetLIST())) {
                return inside(ofList(node, only, records));
            }
            boolean map = element.getConverted_type() == ConvertedType.MAP
                    || element.getConverted_type() == ConvertedType.MAP_KEY_VALUE
                    || (element.isSetLogicalType() && element.getLogicalType().isSetMAP());
            if (map
                    && only.children().size() == 2
                    && only.children().get(0).element().getType() == Type.BYTE_ARRAY) {
                return inside(ofMap(only, records));
            }
        }
        OfRecord record = ofRecord(node, records);
        return new AvroMapping(
                record.schema, (parent, field, index, out) -> record.writer.write(parent.getGroup(field, index), out));
    }

    /** Older writers repeat the element itself, and not a group around it. */
    private static AvroMapping ofList(SchemaNode list, SchemaNode repeated, AtomicInteger records) {
        if (repeated.children().size() != 1
                || repeated.children().get(0).isRepeated()
                || repeated.name().equals("array")
                || repeated.name().equals(list.name() + "_tuple")) {
            return ofField(repeated, records);
        }
        AvroMapping element = inside(ofField(repeated.children().get(0), records));
        return repeated(type("array").set("items", element.schema), element.writer);
    }

    private static AvroMapping ofMap(SchemaNode entry, AtomicInteger records) {
        AvroMapping value = ofField(entry.children().get(1), records);
        return repeated(type("map").set("values", value.schema), (parent, field, index, out) -> {
            Group pair = parent.getGroup(field, index);
            out.writeBytes(pair.getBinary(0, 0).toByteBuffer());
            value.writer.write(pair, 1, 0, out);
        });
    }

    /** Passes through a group that only wraps its one field. */
    private static AvroMapping inside(AvroMapping inner) {
        return new AvroMapping(
                inner.schema,
                (parent, field, index, out) -> inner.writer.write(parent.getGroup(field, index), 0, 0, out));
    }

    /** Avro frames arrays and maps alike. */
    private static AvroMapping repeated(JsonNode schema, ValueWriter item) {
        return new AvroMapping(schema, (parent, field, index, out) -> {
            int count = parent.getFieldRepetitionCount(field);
            out.setItemCount(count);
            for (int i = 0; i < count; i++) {
                item.write(parent, field, i, out);
            }
            out.writeArrayEnd();
        });
    }

    static ObjectNode type(String name) {
        return JSON.objectNode().put("type", name);
    }
}
