package io.cubeforest.formats.protobuf;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.ListValue;
import com.google.protobuf.Struct;
import com.google.protobuf.Value;
import io.cubeforest.formats.value.Numbers;

/** Writes a {@code google.protobuf.Struct}, {@code ListValue} or {@code Value} as the JSON that it stands for. */
final class StructJson {
    private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

    private StructJson() {}

    static boolean isJson(Descriptor type) {
        return type.getFile().getName().equals("google/protobuf/struct.proto");
    }

    static String text(Descriptor type, byte[] bytes, long span) {
        try {
            return tree(type, ByteString.copyFrom(bytes, WireInput.start(span), WireInput.length(span)))
                    .toString();
        } catch (InvalidProtocolBufferException e) {
            throw WireInput.malformed(String.valueOf(e.getMessage()));
        }
    }

    static JsonNode tree(Descriptor type, ByteString bytes) throws InvalidProtocolBufferException {
        return switch (type.getName()) {
            case "Struct" -> object(Struct.parseFrom(bytes));
            case "ListValue" -> list(ListValue.parseFrom(bytes));
            default -> value(Value.parseFrom(bytes));
        };
    }

    private static JsonNode value(Value value) {
        return switch (value.getKindCase()) {
            case NUMBER_VALUE -> number(value.getNumberValue());
            case STRING_VALUE -> JSON.textNode(value.getStringValue());
            case BOOL_VALUE -> JSON.booleanNode(value.getBoolValue());
            case STRUCT_VALUE -> object(value.getStructValue());
            case LIST_VALUE -> list(value.getListValue());
            case NULL_VALUE, KIND_NOT_SET -> JSON.nullNode();
        };
    }

    private static JsonNode number(double value) {
        return Double.isFinite(value)
                ? JSON.numberNode(Numbers.shortest(value))
                : JSON.textNode(Double.toString(value));
    }

    private static JsonNode object(Struct struct) {
        ObjectNode object = JSON.objectNode();
        struct.getFieldsMap().forEach((key, value) -> object.set(key, value(value)));
        return object;
    }

    private static JsonNode list(ListValue list) {
        ArrayNode array = JSON.arrayNode();
        list.getValuesList().forEach(value -> array.add(value(value)));
        return array;
    }
}
