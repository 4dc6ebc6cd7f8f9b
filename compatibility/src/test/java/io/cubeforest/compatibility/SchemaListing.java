package io.cubeforest.compatibility;

import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.apache.avro.Schema;

/** A schema as lines that each stand alone. A schema has only grown if it still has every line that it had. */
final class SchemaListing {
    private SchemaListing() {}

    /** Returns the released lines that no longer hold. */
    static List<String> breaks(List<String> released, List<String> current) {
        return released.stream().filter(line -> !current.contains(line)).toList();
    }

    static List<String> of(FileDescriptor file) {
        FileDescriptorProto proto = file.toProto();
        List<String> lines = new ArrayList<>();
        lines.add("file %s syntax=%s package=%s java_package=%s java_outer_classname=%s java_multiple_files=%s"
                .formatted(
                        file.getName(),
                        proto.getSyntax(),
                        file.getPackage(),
                        file.getOptions().getJavaPackage(),
                        file.getOptions().getJavaOuterClassname(),
                        file.getOptions().getJavaMultipleFiles()));
        for (ServiceDescriptor service : file.getServices()) {
            lines.add("service " + service.getFullName() + " in " + file.getName());
            service.getMethods().forEach(method -> lines.add(line(method)));
        }
        file.getMessageTypes().forEach(message -> add(message, lines));
        file.getEnumTypes().forEach(type -> add(type, lines));
        return lines;
    }

    private static String line(MethodDescriptor method) {
        return "  rpc %s(%s%s) returns (%s%s)"
                .formatted(
                        method.getFullName(),
                        method.isClientStreaming() ? "stream " : "",
                        method.getInputType().getFullName(),
                        method.isServerStreaming() ? "stream " : "",
                        method.getOutputType().getFullName());
    }

    private static void add(Descriptor message, List<String> lines) {
        lines.add(
                "message " + message.getFullName() + " in " + message.getFile().getName());
        message.getFields().forEach(field -> lines.add(line(field)));
        message.getNestedTypes().forEach(nested -> add(nested, lines));
        message.getEnumTypes().forEach(type -> add(type, lines));
    }

    private static String line(FieldDescriptor field) {
        FieldDescriptorProto proto = field.toProto();
        String label = field.isRepeated() ? "repeated " : proto.getProto3Optional() ? "optional " : "";
        String type = proto.hasTypeName()
                ? proto.getTypeName().substring(1)
                : field.getType().name().toLowerCase(Locale.ROOT);
        return "  %s%s %s = %d json=%s%s"
                .formatted(
                        label,
                        type,
                        field.getFullName(),
                        field.getNumber(),
                        field.getJsonName(),
                        field.getRealContainingOneof() == null
                                ? ""
                                : " oneof=" + field.getRealContainingOneof().getName());
    }

    private static void add(EnumDescriptor type, List<String> lines) {
        lines.add("enum " + type.getFullName() + " in " + type.getFile().getName());
        type.getValues().forEach(value -> lines.add("  " + value.getFullName() + " = " + value.getNumber()));
    }

    /** The first line names the fields without a default, since a new one would make old records unreadable. */
    static List<String> of(Schema record) {
        List<String> lines = new ArrayList<>();
        lines.add("record " + record.getFullName() + " requires "
                + record.getFields().stream()
                        .filter(field -> !field.hasDefaultValue())
                        .map(Schema.Field::name)
                        .toList());
        for (Schema.Field field : record.getFields()) {
            Object value = field.defaultVal() == Schema.NULL_VALUE ? "null" : field.defaultVal();
            lines.add("  %d %s %s%s"
                    .formatted(
                            field.pos(),
                            field.name(),
                            field.schema(),
                            field.hasDefaultValue() ? " default=" + value : ""));
        }
        return lines;
    }
}
