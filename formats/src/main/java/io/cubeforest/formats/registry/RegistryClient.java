package io.cubeforest.formats.registry;

import static io.cubeforest.formats.registry.RegistryHttp.encode;

import com.fasterxml.jackson.databind.JsonNode;
import io.cubeforest.error.BadEventException;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.formats.registry.RegistryHttp.Answer;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.UUID;

/**
 * Fetches and registers schemas. It keeps no cache, and any thread may call it. A registry that is down or refuses
 * access gives a {@link CubeforestException} of kind UNAVAILABLE.
 */
public final class RegistryClient {
    private static final int REFERENCES_MAX = 256;

    private final RegistryHttp http;
    private final SchemaLookup lookup;

    public RegistryClient(RegistrySettings settings) {
        this.http = new RegistryHttp(settings);
        this.lookup = new SchemaLookup(http);
    }

    /**
     * Returns the schema that a record names by its id, if there is one. Each of a registry's contexts has its own ids,
     * so the subject of the record's topic says which is meant.
     *
     * @throws BadEventException if its references cannot be resolved
     */
    public Optional<RegisteredSchema> byId(int id, String subject) {
        if (id < 0) {
            return Optional.empty();
        }
        return lookup.byId(id, subject)
                .map(schema -> complete(schema, schema.path("references").isEmpty() ? "" : owner(schema, id, subject)));
    }

    /** Like {@link #byId}, for a GUID. */
    public Optional<RegisteredSchema> byGuid(UUID guid, String subject) {
        return lookup.byGuid(guid, subject)
                .map(schema -> complete(schema, schema.path("subject").asText()));
    }

    /** Returns a subject's newest schema, unless there is no such subject or this user may not see it. */
    public Optional<RegisteredSchema> latest(String subject) {
        Answer answer = http.latest(subject);
        if (answer.isUnclear() && answer.status() != 403 && !lookup.servesSchemasOf(subject)) {
            throw answer.asOutage("");
        }
        return Optional.of(answer)
                .filter(Answer::isFound)
                .map(found ->
                        complete(found.body(), found.body().path("subject").asText()));
    }

    /**
     * Registers an Avro schema, or finds that it is there already, and returns its id.
     *
     * @throws CubeforestException of kind INVALID if the registry refuses it
     */
    public int register(String subject, String avroSchema) {
        return idIn(post(subject, avroSchema), subject);
    }

    /** Like {@link #register}, but returns nothing if the subject's compatibility level rules the schema out. */
    public OptionalInt registerIfCompatible(String subject, String avroSchema) {
        Answer answer = post(subject, avroSchema);
        return answer.status() == 409 ? OptionalInt.empty() : OptionalInt.of(idIn(answer, subject));
    }

    private Answer post(String subject, String avroSchema) {
        String request =
                RegistryHttp.JSON.createObjectNode().put("schema", avroSchema).toString();
        Answer answer =
                http.send("/subjects/" + encode(subject) + "/versions?normalize=false", request, Set.of(403, 409, 422));
        if (answer.status() == 403) {
            // A user who may only read can still use a schema that someone else registered.
            Answer known = http.send("/subjects/" + encode(subject) + "?normalize=false", request, Set.of());
            return known.status() == 200 ? known : new Answer(403, RegistryHttp.JSON.missingNode());
        }
        return answer;
    }

    private static int idIn(Answer answer, String subject) {
        if (answer.status() != 200 || !answer.body().path("id").isInt()) {
            throw CubeforestException.invalid(
                    "the registry refused the schema for subject '%s' (%s)".formatted(subject, answer.message()));
        }
        return answer.body().path("id").intValue();
    }

    /** Returns a subject that holds the schema, with its context. Older registries say so only when asked. */
    private String owner(JsonNode schema, int id, String subject) {
        if (schema.hasNonNull("subject")) {
            return schema.path("subject").asText();
        }
        Answer versions = http.get("/schemas/ids/" + id + "/versions?deleted=true&subject=" + encode(subject));
        if (versions.status() == 500) {
            throw versions.asOutage("");
        }
        return versions.body().path(0).path("subject").asText();
    }

    private RegisteredSchema complete(JsonNode schema, String owner) {
        Map<String, String> referenced = new LinkedHashMap<>();
        resolve(schema, owner, new HashSet<>(), referenced);
        return new RegisteredSchema(
                schema.path("schemaType").asText("AVRO"), text(schema), referenced, hasEncodingRules(schema));
    }

    private static boolean hasEncodingRules(JsonNode schema) {
        JsonNode rules = schema.path("ruleSet");
        for (JsonNode rule : rules.path("domainRules")) {
            if (rule.path("type").asText().startsWith("ENCRYPT")
                    && !rule.path("disabled").asBoolean()) {
                return true;
            }
        }
        return !rules.path("encodingRules").isEmpty();
    }

    private void resolve(JsonNode schema, String owner, Set<String> seen, Map<String, String> referenced) {
        for (JsonNode reference : schema.path("references")) {
            String name = reference.path("name").asText();
            String subject = inContextOf(owner, reference.path("subject").asText());
            int version = reference.path("version").asInt();
            if (!seen.add(name)) {
                continue;
            }
            if (seen.size() > REFERENCES_MAX) {
                throw new BadEventException("the schema refers to more than " + REFERENCES_MAX + " others");
            }
            Answer answer = http.send(
                    "/subjects/" + encode(subject) + "/versions/" + version + "?deleted=true", null, Set.of(422));
            if (answer.status() != 200) {
                throw new BadEventException("the schema refers to version %d of subject '%s', which the registry lacks"
                        .formatted(version, subject));
            }
            resolve(answer.body(), subject, seen, referenced);
            referenced.put(name, text(answer.body()));
        }
    }

    private static String text(JsonNode schema) {
        if (!schema.path("schema").isTextual()) {
            throw new CubeforestException(Kind.UNAVAILABLE, "the registry's answer holds no schema; check its URL");
        }
        return schema.path("schema").asText();
    }

    /** A reference without a context, such as {@code :.eu:}, is in that of the schema which makes it. */
    private static String inContextOf(String owner, String subject) {
        return owner.startsWith(":.") && !subject.startsWith(":.")
                ? owner.substring(0, owner.indexOf(':', 1) + 1) + subject
                : subject;
    }
}
