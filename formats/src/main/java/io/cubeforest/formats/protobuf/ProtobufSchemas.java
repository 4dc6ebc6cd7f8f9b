package io.cubeforest.formats.protobuf;

import com.google.protobuf.AnyProto;
import com.google.protobuf.ApiProto;
import com.google.protobuf.DescriptorProtos;
import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.DescriptorValidationException;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.DurationProto;
import com.google.protobuf.EmptyProto;
import com.google.protobuf.FieldMaskProto;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.SourceContextProto;
import com.google.protobuf.StructProto;
import com.google.protobuf.TimestampProto;
import com.google.protobuf.TypeProto;
import com.google.protobuf.WrappersProto;
import com.google.type.CalendarPeriodProto;
import com.google.type.ColorProto;
import com.google.type.DateProto;
import com.google.type.DateTimeProto;
import com.google.type.DayOfWeekProto;
import com.google.type.DecimalProto;
import com.google.type.ExprProto;
import com.google.type.FractionProto;
import com.google.type.IntervalProto;
import com.google.type.LatLngProto;
import com.google.type.LocalizedTextProto;
import com.google.type.MoneyProto;
import com.google.type.MonthProto;
import com.google.type.PhoneNumberProto;
import com.google.type.PostalAddressProto;
import com.google.type.QuaternionProto;
import com.google.type.TimeOfDayProto;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.Fields;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Builds the descriptor of a registry's schema, which is the text of a .proto file or a descriptor in base 64. */
public final class ProtobufSchemas {
    private static final int MESSAGE_CHARS_MAX = 200;
    private static final Pattern BASE64 = Pattern.compile("[A-Za-z0-9+/=\\r\\n]+");

    /** The files that a schema may import with no reference, since every registry has them built in. */
    private static final Map<String, FileDescriptor> BUILT_IN = Stream.of(
                    AnyProto.getDescriptor(),
                    ApiProto.getDescriptor(),
                    DescriptorProtos.getDescriptor(),
                    DurationProto.getDescriptor(),
                    EmptyProto.getDescriptor(),
                    FieldMaskProto.getDescriptor(),
                    SourceContextProto.getDescriptor(),
                    StructProto.getDescriptor(),
                    TimestampProto.getDescriptor(),
                    TypeProto.getDescriptor(),
                    WrappersProto.getDescriptor(),
                    CalendarPeriodProto.getDescriptor(),
                    ColorProto.getDescriptor(),
                    DateProto.getDescriptor(),
                    DateTimeProto.getDescriptor(),
                    DayOfWeekProto.getDescriptor(),
                    DecimalProto.getDescriptor(),
                    ExprProto.getDescriptor(),
                    FractionProto.getDescriptor(),
                    IntervalProto.getDescriptor(),
                    LatLngProto.getDescriptor(),
                    LocalizedTextProto.getDescriptor(),
                    MoneyProto.getDescriptor(),
                    MonthProto.getDescriptor(),
                    PhoneNumberProto.getDescriptor(),
                    PostalAddressProto.getDescriptor(),
                    QuaternionProto.getDescriptor(),
                    TimeOfDayProto.getDescriptor())
            .collect(Collectors.toUnmodifiableMap(FileDescriptor::getName, file -> file));

    private static final Pattern CONFLUENT_DECIMAL_FILE = Pattern.compile("confluent/types?/decimal.proto");
    private static final String CONFLUENT_DECIMAL = """
            syntax = "proto3";
            package confluent.type;
            message Decimal { bytes value = 1; uint32 precision = 2; int32 scale = 3; }
            """;

    private final Map<String, String> referenced;
    private final Map<String, FileDescriptor> built = new HashMap<>();
    private final Set<String> started = new HashSet<>();

    private ProtobufSchemas(Map<String, String> referenced) {
        this.referenced = referenced;
    }

    /**
     * Builds a schema, with those that it imports by their file names.
     *
     * @throws BadEventException if one is not valid
     */
    public static FileDescriptor parse(String schema, Map<String, String> referenced) {
        try {
            return new ProtobufSchemas(referenced).build("schema.proto", schema);
        } catch (InvalidProtocolBufferException | DescriptorValidationException | RuntimeException e) {
            // The parser of text reports a mistake as an illegal state.
            String message = String.valueOf(e.getMessage());
            throw new BadEventException("the Protobuf schema is not valid: "
                    + message.substring(0, Math.min(message.length(), MESSAGE_CHARS_MAX)));
        } catch (StackOverflowError e) {
            throw new BadEventException("the Protobuf schema is nested too deeply");
        }
    }

    /** Like {@link #parse}, and returns the descriptor in base 64, which is how some clients ask for it. */
    public static String serialized(String name, String schema, Map<String, String> referenced) {
        if (BASE64.matcher(schema).matches()) {
            return schema;
        }
        FileDescriptor file = parse(schema, referenced);
        FileDescriptorProto.Builder proto = file.toProto().toBuilder().setName(name);
        file.getMessageTypes()
                .forEach(message -> resolveTypes(message, proto.getMessageTypeBuilder(message.getIndex())));
        return Base64.getEncoder().encodeToString(proto.build().toByteArray());
    }

    private static void resolveTypes(Descriptor message, DescriptorProto.Builder proto) {
        for (FieldDescriptor field : message.getFields()) {
            FieldDescriptorProto.Builder resolved = proto.getFieldBuilder(field.getIndex())
                    .setType(field.getType().toProto())
                    .setJsonName(field.getJsonName());
            switch (field.getJavaType()) {
                case MESSAGE ->
                    resolved.setTypeName("." + field.getMessageType().getFullName());
                case ENUM -> resolved.setTypeName("." + field.getEnumType().getFullName());
                default -> {}
            }
        }
        message.getNestedTypes().forEach(nested -> resolveTypes(nested, proto.getNestedTypeBuilder(nested.getIndex())));
    }

    private FileDescriptor build(String name, String schema)
            throws InvalidProtocolBufferException, DescriptorValidationException {
        FileDescriptorProto proto = BASE64.matcher(schema).matches()
                ? FileDescriptorProto.parseFrom(Base64.getMimeDecoder().decode(schema)).toBuilder()
                        .setName(name)
                        .clearExtension()
                        .clearService()
                        .build()
                : ProtoText.parse(name, schema);
        List<FileDescriptor> imports = new ArrayList<>();
        for (String other : proto.getDependencyList()) {
            imports.add(imported(other));
        }
        return FileDescriptor.buildFrom(proto, imports.toArray(FileDescriptor[]::new));
    }

    private FileDescriptor imported(String name) throws InvalidProtocolBufferException, DescriptorValidationException {
        FileDescriptor file = built.getOrDefault(name, BUILT_IN.get(name));
        if (file == null) {
            if (!started.add(name)) {
                throw new BadEventException(Fields.quote(name) + " imports itself");
            }
            // A file that only declares options, as confluent/meta.proto does, is not missed.
            String builtIn = CONFLUENT_DECIMAL_FILE.matcher(name).matches() ? CONFLUENT_DECIMAL : "";
            file = build(name, referenced.getOrDefault(name, builtIn));
            built.put(name, file);
        }
        return file;
    }
}
