package io.cubeforest.formats.registry;

import java.util.Map;

/**
 * A schema as a registry holds it.
 *
 * @param type AVRO, JSON or PROTOBUF
 * @param referenced the texts of all the schemas that it refers to, by name, each after those that it uses
 * @param hasEncodingRules whether its rules transform the payload or its fields, as encryption does
 */
public record RegisteredSchema(String type, String text, Map<String, String> referenced, boolean hasEncodingRules) {}
