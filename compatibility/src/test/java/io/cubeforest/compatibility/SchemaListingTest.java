package io.cubeforest.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.TextFormat;
import java.util.List;
import org.apache.avro.Schema;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each case replaces some text in a schema, and gives part of the line that then breaks, or nothing for growth. */
class SchemaListingTest {
    private static final String PROTO = """
            name: "a.proto" package: "p" syntax: "proto3"
            options { java_package: "j" java_multiple_files: true }
            message_type {
              name: "M"
              field { name: "n" number: 1 label: LABEL_OPTIONAL type: TYPE_INT64 }
              field { name: "a" number: 2 type: TYPE_STRING oneof_index: 0 }
              field { name: "b" number: 3 type: TYPE_BOOL oneof_index: 0 }
              oneof_decl { name: "kind" }
              enum_type { name: "E" value { name: "ZERO" number: 0 } value { name: "ONE" number: 11 } }
            }
            message_type { name: "Other" }
            service { name: "S" method { name: "Get" input_type: ".p.M" output_type: ".p.Other" } }
            """;
    private static final String AVRO = """
            {"type": "record", "name": "Sale", "fields": [
              {"name": "amount", "type": {"type": "bytes", "logicalType": "decimal", "precision": 18, "scale": 2}},
              {"name": "quantity", "type": "long", "default": 1, "doc": "Units."}]}
            """;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            name: "n" | name: "renamed" | p.M.n
            number: 2 | number: 9 | p.M.a
            TYPE_INT64 | TYPE_SINT64 | p.M.n
            LABEL_OPTIONAL | LABEL_REPEATED | p.M.n
            TYPE_INT64 | TYPE_INT64 json_name: "other" | p.M.n
            TYPE_INT64 | TYPE_INT64 oneof_index: 0 | p.M.n
            TYPE_BOOL oneof_index: 0 | TYPE_BOOL | p.M.b
            "kind" | "sort" | oneof=kind
            "ONE" | "UNO" | ONE
            number: 11 | number: 12 | ONE
            "Get" | "Fetch" | p.S.Get
            ".p.Other" | ".p.M" | p.S.Get
            "Get" | "Get" client_streaming: true | p.S.Get
            "Get" | "Get" server_streaming: true | p.S.Get
            "j" | "k" | java_package
            files: true | files: false | java_multiple_files
            "j" | "j" java_outer_classname: "O" | java_outer_classname
            name: "Other" | name: "Other" field { name: "c" number: 1 type: TYPE_BOOL } |
            number: 11 } | number: 11 } value { name: "TWO" number: 2 } |
            name: "S" | name: "S" method { name: "Put" input_type: ".p.M" output_type: ".p.M" } |
            """)
    void protobufMayOnlyGrow(String text, String replacement, String broken) throws Exception {
        assertBreaks(proto(PROTO), proto(PROTO.replace(text, replacement)), broken);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "Sale" | "Order" | Sale
            "quantity" | "units" | quantity
            "long" | "int" | quantity
            "scale": 2 | "scale": 3 | amount
            "default": 1 | "default": 0 | quantity
            }]} | }, {"name": "tax", "type": "long"}]} | requires
            }]} | }, {"name": "tax", "type": "long", "default": 0}]} |
            """)
    void avroMayOnlyGainFieldsWithDefaults(String text, String replacement, String broken) {
        assertBreaks(avro(AVRO), avro(AVRO.replace(text, replacement)), broken);
    }

    private static void assertBreaks(List<String> before, List<String> after, String broken) {
        assertThat(after).isNotEqualTo(before);
        if (broken == null) {
            assertThat(SchemaListing.breaks(before, after)).isEmpty();
        } else {
            assertThat(SchemaListing.breaks(before, after)).anyMatch(line -> line.contains(broken));
        }
    }

    private static List<String> proto(String text) throws Exception {
        return SchemaListing.of(
                FileDescriptor.buildFrom(TextFormat.parse(text, FileDescriptorProto.class), new FileDescriptor[0]));
    }

    private static List<String> avro(String text) {
        return SchemaListing.of(new Schema.Parser().parse(text));
    }
}
