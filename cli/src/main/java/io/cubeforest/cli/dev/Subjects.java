package io.cubeforest.cli.dev;

import static io.cubeforest.cli.dev.RegistryException.INCOMPATIBLE;
import static io.cubeforest.cli.dev.RegistryException.INVALID_COMPATIBILITY;
import static io.cubeforest.cli.dev.RegistryException.INVALID_SCHEMA;
import static io.cubeforest.cli.dev.RegistryException.INVALID_VERSION;
import static io.cubeforest.cli.dev.RegistryException.NO_SCHEMA;
import static io.cubeforest.cli.dev.RegistryException.NO_SUBJECT;
import static io.cubeforest.cli.dev.RegistryException.NO_VERSION;
import static io.cubeforest.cli.dev.RegistryException.STORE_FAILED;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cubeforest.cli.dev.RegistryFile.Content;
import io.cubeforest.cli.dev.RegistryFile.Version;
import io.cubeforest.formats.protobuf.ProtobufSchemas;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;

/** The registry's schemas, subjects and versions. One thread uses it at a time. */
final class Subjects {
    private static final ObjectMapper JSON = new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    static final List<String> TYPES = List.of("AVRO", "JSON", "PROTOBUF");

    private final RegistryFile file;
    private Content content;

    Subjects(RegistryFile file) throws IOException {
        this.file = file;
        this.content = file.read();
    }

    List<String> names() {
        return content.versions().stream()
                .filter(version -> !version.deleted())
                .map(Version::subject)
                .distinct()
                .sorted()
                .toList();
    }

    List<Version> versions(String subject, boolean withDeleted) {
        List<Version> versions = versionsOrNone(subject, withDeleted);
        if (versions.isEmpty()) {
            throw new RegistryException(NO_SUBJECT, "Subject '" + subject + "' not found.");
        }
        return versions;
    }

    Version version(String subject, String number, boolean withDeleted) {
        boolean latest = number.equals("latest") || number.equals("-1");
        if (!latest && !number.matches("[1-9]\\d{0,8}")) {
            throw new RegistryException(INVALID_VERSION, "A version is a number from 1, or 'latest', not " + number);
        }
        return versions(subject, withDeleted).stream()
                .filter(version -> latest || version.version() == Integer.parseInt(number))
                .reduce((earlier, later) -> later)
                .orElseThrow(() -> new RegistryException(NO_VERSION, "Version " + number + " not found."));
    }

    ObjectNode byId(String id) {
        if (!id.matches("[1-9]\\d{0,8}")
                || Integer.parseInt(id) > content.schemas().size()) {
            throw new RegistryException(NO_SCHEMA, "Schema " + id + " not found");
        }
        return schema(Integer.parseInt(id));
    }

    ObjectNode byGuid(String guid) {
        return content.schemas().stream()
                .filter(schema -> schema.path("guid").asText().equalsIgnoreCase(guid))
                .findFirst()
                .orElseThrow(() -> new RegistryException(NO_SCHEMA, "Schema " + guid + " not found"));
    }

    ObjectNode describe(Version version) {
        return schema(version.id())
                .deepCopy()
                .put("subject", version.subject())
                .put("version", version.version())
                .put("id", version.id());
    }

    /** Gives a Protobuf schema as its descriptor, for clients that cannot parse its text. */
    ObjectNode serialized(ObjectNode schema) {
        if (!isProtobuf(schema)) {
            return schema;
        }
        String name = schema.path("subject").asText("").endsWith(".proto")
                ? schema.path("subject").asText()
                : "default";
        return schema.deepCopy()
                .put(
                        "schema",
                        ProtobufSchemas.serialized(
                                name, schema.path("schema").asText(), imports(schema, new HashMap<>())));
    }

    private static boolean isProtobuf(JsonNode schema) {
        return schema.path("schemaType").asText().equals("PROTOBUF");
    }

    private Map<String, String> imports(JsonNode schema, Map<String, String> texts) {
        for (JsonNode reference : schema.path("references")) {
            ObjectNode imported = schema(target(reference).id());
            if (texts.putIfAbsent(
                            reference.path("name").asText(),
                            imported.path("schema").asText())
                    == null) {
                imports(imported, texts);
            }
        }
        return texts;
    }

    Version lookUp(String subject, JsonNode request, boolean withDeleted) {
        return find(versions(subject, withDeleted), normalized(request))
                .orElseThrow(() -> new RegistryException(NO_SCHEMA, "Schema not found"));
    }

    /** Returns the subject's version with this schema, adding one if needed. Equal schemas share an id. */
    Version register(String subject, JsonNode request) {
        ObjectNode schema = normalized(request);
        List<Version> live = versionsOrNone(subject, false);
        Optional<Version> known = find(live, schema);
        if (known.isPresent()) {
            return known.get();
        }
        requireCompatible(compatibility(subject), live, schema);
        int index = content.schemas().indexOf(schema);
        Version added = new Version(
                subject,
                versionsOrNone(subject, true).size() + 1,
                (index < 0 ? content.schemas().size() : index) + 1,
                false);
        change(next -> {
            if (index < 0) {
                next.schemas().add(schema);
            }
            next.versions().add(added);
        });
        return added;
    }

    void delete(List<Version> versions) {
        change(next -> next.versions()
                .replaceAll(v -> versions.contains(v) ? new Version(v.subject(), v.version(), v.id(), true) : v));
    }

    /** Returns the level for a subject, or the default for the empty name. */
    String compatibility(String subject) {
        return content.compatibility()
                .getOrDefault(subject, content.compatibility().getOrDefault("", "NONE"));
    }

    void setCompatibility(String subject, String level) {
        String name = level.toUpperCase(Locale.ROOT);
        if (!name.matches("NONE|(BACKWARD|FORWARD|FULL)(_TRANSITIVE)?")) {
            throw new RegistryException(INVALID_COMPATIBILITY, "Invalid compatibility level '" + level + "'");
        }
        change(next -> next.compatibility().put(subject, name));
    }

    private ObjectNode schema(int id) {
        return content.schemas().get(id - 1);
    }

    private List<Version> versionsOrNone(String subject, boolean withDeleted) {
        return content.versions().stream()
                .filter(version -> version.subject().equals(subject) && (withDeleted || !version.deleted()))
                .toList();
    }

    private Optional<Version> find(List<Version> versions, ObjectNode schema) {
        return versions.stream()
                .filter(version -> schema(version.id()).equals(schema))
                .reduce((earlier, later) -> later);
    }

    private void change(Consumer<Content> edit) {
        Content next = content.copy();
        edit.accept(next);
        try {
            file.write(next);
        } catch (IOException e) {
            throw new RegistryException(STORE_FAILED, "Cannot store the change: " + e.getMessage());
        }
        content = next;
    }

    /** Checks a request's schema, and keeps what identifies it, whatever its spacing and the client's extra fields. */
    private ObjectNode normalized(JsonNode request) {
        String type = request.path("schemaType").asText("AVRO");
        if (!request.path("schema").isTextual() || !TYPES.contains(type)) {
            throw new RegistryException(INVALID_SCHEMA, "Give 'schema' as a string, and a 'schemaType' of " + TYPES);
        }
        ObjectNode schema = JSON.createObjectNode();
        try {
            String text = request.path("schema").asText();
            schema.put(
                    "schema",
                    type.equals("PROTOBUF") ? text : JSON.readTree(text).toString());
            if (!type.equals("AVRO")) {
                schema.put("schemaType", type);
            }
            for (JsonNode reference : request.path("references")) {
                Version target = target(reference);
                schema.withArray("references")
                        .addObject()
                        .put("name", reference.path("name").asText())
                        .put("subject", target.subject())
                        .put("version", target.version());
            }
            avro(schema);
            if (isProtobuf(schema)) {
                ProtobufSchemas.parse(text, imports(schema, new HashMap<>()));
            }
        } catch (JsonProcessingException | RuntimeException e) {
            throw new RegistryException(INVALID_SCHEMA, "Invalid schema: " + e.getMessage());
        }
        for (String part : List.of("metadata", "ruleSet")) {
            if (!request.path(part).isEmpty()) {
                schema.set(part, request.path(part));
            }
        }
        UUID guid = UUID.nameUUIDFromBytes(schema.toString().getBytes(UTF_8));
        return schema.put("guid", guid.toString());
    }

    private Version target(JsonNode reference) {
        return version(
                reference.path("subject").asText(), reference.path("version").asText(), true);
    }

    private Optional<Schema> avro(JsonNode schema) {
        Schema.Parser parser = new Schema.Parser(NameValidator.NO_VALIDATION).setValidateDefaults(false);
        return schema.has("schemaType") ? Optional.empty() : Optional.of(parse(schema, parser, new HashSet<>()));
    }

    private Schema parse(JsonNode schema, Schema.Parser parser, Set<Integer> parsed) {
        for (JsonNode reference : schema.path("references")) {
            int id = target(reference).id();
            if (parsed.add(id)) {
                parse(schema(id), parser, parsed);
            }
        }
        return parser.parse(schema.path("schema").asText());
    }

    private void requireCompatible(String level, List<Version> live, ObjectNode schema) {
        if (level.equals("NONE") || live.isEmpty()) {
            return;
        }
        Optional<Schema> next = avro(schema);
        for (Version version : level.endsWith("TRANSITIVE") ? live : live.subList(live.size() - 1, live.size())) {
            Optional<Schema> earlier = avro(schema(version.id()));
            if (next.isPresent()
                    && earlier.isPresent()
                    && !((level.startsWith("FORWARD") || reads(next.get(), earlier.get()))
                            && (level.startsWith("BACKWARD") || reads(earlier.get(), next.get())))) {
                throw new RegistryException(
                        INCOMPATIBLE,
                        "The schema is incompatible with version %d of '%s' under %s"
                                .formatted(version.version(), version.subject(), level));
            }
        }
    }

    private static boolean reads(Schema reader, Schema writer) {
        return SchemaCompatibility.checkReaderWriterCompatibility(reader, writer)
                        .getType()
                == SchemaCompatibility.SchemaCompatibilityType.COMPATIBLE;
    }
}
