package io.cubeforest.formats.protobuf;

import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.squareup.wire.Syntax;
import com.squareup.wire.schema.Field;
import com.squareup.wire.schema.Location;
import com.squareup.wire.schema.internal.parser.EnumElement;
import com.squareup.wire.schema.internal.parser.FieldElement;
import com.squareup.wire.schema.internal.parser.MessageElement;
import com.squareup.wire.schema.internal.parser.OneOfElement;
import com.squareup.wire.schema.internal.parser.ProtoFileElement;
import com.squareup.wire.schema.internal.parser.ProtoParser;
import com.squareup.wire.schema.internal.parser.TypeElement;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Turns the text of a .proto file into as much of its descriptor as reading needs. Type names are left to be resolved. */
final class ProtoText {
    private static final Pattern MAP = Pattern.compile("map\\s*<\\s*(\\S+?)\\s*,\\s*(\\S+?)\\s*>");
    private static final Pattern SCALAR =
            Pattern.compile("double|float|bool|string|bytes|[us]?int(32|64)|s?fixed(32|64)");

    private final boolean proto3;

    private ProtoText(boolean proto3) {
        this.proto3 = proto3;
    }

    static FileDescriptorProto parse(String name, String text) {
        ProtoFileElement file = ProtoParser.Companion.parse(Location.get(name), text);
        ProtoText converter = new ProtoText(file.getSyntax() == Syntax.PROTO_3);
        FileDescriptorProto.Builder proto = FileDescriptorProto.newBuilder()
                .setName(name)
                .setSyntax(converter.proto3 ? "proto3" : "proto2")
                .addAllDependency(file.getImports())
                .addAllDependency(file.getWeakImports());
        file.getPublicImports()
                .forEach(other ->
                        proto.addPublicDependency(proto.getDependencyCount()).addDependency(other));
        if (file.getPackageName() != null) {
            proto.setPackage(file.getPackageName());
        }
        converter.addTypes(file.getTypes(), proto::addMessageType, proto::addEnumType);
        return proto.build();
    }

    private void addTypes(
            List<TypeElement> types, Consumer<DescriptorProto> messages, Consumer<EnumDescriptorProto> enums) {
        for (TypeElement type : types) {
            if (type instanceof MessageElement message) {
                messages.accept(message(message));
            } else if (type instanceof EnumElement symbols) {
                EnumDescriptorProto.Builder proto =
                        EnumDescriptorProto.newBuilder().setName(symbols.getName());
                symbols.getConstants()
                        .forEach(symbol -> proto.addValueBuilder()
                                .setName(symbol.getName())
                                .setNumber(symbol.getTag()));
                enums.accept(proto.build());
            }
        }
    }

    private DescriptorProto message(MessageElement message) {
        DescriptorProto.Builder proto = DescriptorProto.newBuilder().setName(message.getName());
        addTypes(message.getNestedTypes(), proto::addNestedType, proto::addEnumType);
        // A registry may spell a map out as a list of entries.
        if (message.getOptions().stream()
                .anyMatch(option -> option.getName().equals("map_entry")
                        && option.getValue().toString().equals("true"))) {
            proto.getOptionsBuilder().setMapEntry(true);
        }
        for (OneOfElement choice : message.getOneOfs()) {
            choice.getFields()
                    .forEach(field -> proto.addField(field(field, proto).setOneofIndex(proto.getOneofDeclCount())));
            proto.addOneofDeclBuilder().setName(choice.getName());
        }
        for (FieldElement field : message.getFields()) {
            FieldDescriptorProto.Builder converted = field(field, proto);
            if (proto3 && field.getLabel() == Field.Label.OPTIONAL) {
                converted.setProto3Optional(true).setOneofIndex(proto.getOneofDeclCount());
                proto.addOneofDeclBuilder().setName("_" + field.getName());
            }
            proto.addField(converted);
        }
        return proto.build();
    }

    private static FieldDescriptorProto.Builder field(FieldElement field, DescriptorProto.Builder owner) {
        Matcher map = MAP.matcher(field.getType());
        if (map.matches()) {
            String entry = Arrays.stream(field.getName().split("_"))
                            .filter(word -> !word.isEmpty())
                            .map(word -> Character.toUpperCase(word.charAt(0)) + word.substring(1))
                            .collect(Collectors.joining())
                    + "Entry";
            owner.addNestedTypeBuilder()
                    .setName(entry)
                    .addField(typed("key", 1, map.group(1)))
                    .addField(typed("value", 2, map.group(2)))
                    .getOptionsBuilder()
                    .setMapEntry(true);
            return typed(field.getName(), field.getTag(), entry).setLabel(FieldDescriptorProto.Label.LABEL_REPEATED);
        }
        FieldDescriptorProto.Builder proto = typed(field.getName(), field.getTag(), field.getType());
        if (field.getDefaultValue() != null && !field.getType().equals("bytes")) {
            proto.setDefaultValue(field.getDefaultValue());
        }
        return field.getLabel() == Field.Label.REPEATED
                ? proto.setLabel(FieldDescriptorProto.Label.LABEL_REPEATED)
                : proto;
    }

    private static FieldDescriptorProto.Builder typed(String name, int number, String type) {
        FieldDescriptorProto.Builder proto = FieldDescriptorProto.newBuilder()
                .setName(name)
                .setNumber(number)
                .setLabel(FieldDescriptorProto.Label.LABEL_OPTIONAL);
        return SCALAR.matcher(type).matches()
                ? proto.setType(FieldDescriptorProto.Type.valueOf("TYPE_" + type.toUpperCase(Locale.ROOT)))
                : proto.setTypeName(type);
    }
}
