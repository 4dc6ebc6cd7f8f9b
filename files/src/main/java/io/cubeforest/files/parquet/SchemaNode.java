package io.cubeforest.files.parquet;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.schema.GroupType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;

/** A field of a Parquet schema, which the footer lists depth first. */
record SchemaNode(SchemaElement element, List<SchemaNode> children) {
    private static final int DEPTH_MAX = 30;

    static SchemaNode of(List<SchemaElement> elements) {
        return next(elements.iterator(), 0);
    }

    private static SchemaNode next(Iterator<SchemaElement> elements, int depth) {
        if (depth > DEPTH_MAX) {
            throw new IllegalArgumentException("its schema is nested more than " + DEPTH_MAX + " deep");
        }
        SchemaElement element = elements.next();
        List<SchemaNode> children = new ArrayList<>();
        for (int i = 0; i < element.getNum_children(); i++) {
            children.add(next(elements, depth + 1));
        }
        return new SchemaNode(element, children);
    }

    String name() {
        return element.getName();
    }

    boolean isRepeated() {
        return element.getRepetition_type() == FieldRepetitionType.REPEATED;
    }

    /** Returns the children as they are stored, which is all that decoding needs. */
    List<Type> storedFields() {
        return children.stream().map(SchemaNode::storedType).toList();
    }

    private Type storedType() {
        Type.Repetition repetition =
                Type.Repetition.valueOf(element.getRepetition_type().name());
        if (!children.isEmpty()) {
            return new GroupType(repetition, name(), storedFields());
        }
        String type = element.getType().name();
        return new PrimitiveType(
                repetition,
                type.equals("BYTE_ARRAY") ? PrimitiveTypeName.BINARY : PrimitiveTypeName.valueOf(type),
                element.getType_length(),
                name());
    }
}
