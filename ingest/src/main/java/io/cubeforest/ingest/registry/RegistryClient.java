package io.cubeforest.ingest.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.cubeforest.error.BadEventException;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.ingest.registry.RegistryHttp.Answer;
import java.net.URLEncoder;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/**
 * Fetches and registers schemas. It keeps no cache, and any thread may call it. A registry that is down or refuses
 * access gives a {@link CubeforestException} of kind UNAVAILABLE.
 */
public final class RegistryClient {
    private static final int REFERENCES_MAX = 256;

    private final RegistryHttp http;

    public RegistryClient(RegistrySettings settings) {
        this.http = new RegistryHttp(settings);
    }

    /**
     * Returns the schema with this id, if there is one.
     *
     * @throws BadEventException if its references cannot be resolved
     */
    public Optional<RegisteredSchema> byId(int id) {
        return fetch("/schemas/ids/" + id, Set.of());
    }

    /** Like {@link #byId}, for a GUID. */
    public Optional<RegisteredSchema> byGuid(UUID guid) {
        return fetch("/schemas/guids/" + guid, Set.of());
    }

    /** Returns a subject's newest schema, unless there is no such subject or this user may not see it. */
    public Optional<RegisteredSchema> latest(String subject) {
        return fetch(versions(subject) + "/latest", Set.of(403));
    }

    /**
     * Registers an Avro schema, or finds that it is there already, and returns its id.
     *
     * @throws CubeforestException of kind INVALID if the registry refuses it
     */
    public int register(String subject, String avroSchema) {
        String request =
                RegistryHttp.JSON.createObjectNode().put("schema", avroSchema).toString();
        Answer answer = http.send(versions(subject) + "?normalize=false", request, Set.of(403, 409, 422));
        if (answer.status() == 403) {
            // A user who may only read can still use a schema that someone else registered.
            Answer known = http.send("/subjects/" + encode(subject) + "?normalize=false", request, Set.of());
            answer = known.status() == 200 ? known : new Answer(403, RegistryHttp.JSON.missingNode());
        }
        if (answer.status() != 200 || !answer.body().path("id").isInt()) {
            throw CubeforestException.invalid(
                    "the registry refused the schema for subject '%s' (%s)".formatted(subject, answer.message()));
        }
        return answer.body().path("id").intValue();
    }

    private Optional<RegisteredSchema> fetch(String path, Set<Integer> refusals) {
        Answer answer = http.send(path, null, refusals);
        if (answer.status() != 200) {
            return Optional.empty();
        }
        JsonNode schema = answer.body();
        Map<String, String> referenced = new LinkedHashMap<>();
        resolve(schema, new HashSet<>(), referenced);
        return Optional.of(new RegisteredSchema(
                schema.path("schemaType").asText("AVRO"), text(schema), referenced, hasEncodingRules(schema)));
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

    private void resolve(JsonNode schema, Set<String> seen, Map<String, String> referenced) {
        for (JsonNode reference : schema.path("references")) {
            String name = reference.path("name").asText();
            String subject = reference.path("subject").asText();
            int version = reference.path("version").asInt();
            if (!seen.add(name)) {
                continue;
            }
            if (seen.size() > REFERENCES_MAX) {
                throw new BadEventException("the schema refers to more than " + REFERENCES_MAX + " others");
            }
            Answer answer = http.send(versions(subject) + "/" + version + "?deleted=true", null, Set.of(422));
            if (answer.status() != 200) {
                throw new BadEventException("the schema refers to version %d of subject '%s', which the registry lacks"
                        .formatted(version, subject));
            }
            resolve(answer.body(), seen, referenced);
            referenced.put(name, text(answer.body()));
        }
    }

    private static String text(JsonNode schema) {
        if (!schema.path("schema").isTextual()) {
            throw new CubeforestException(Kind.UNAVAILABLE, "the registry's answer holds no schema; check its URL");
        }
        return schema.path("schema").asText();
    }

    private static String versions(String subject) {
        return "/subjects/" + encode(subject) + "/versions";
    }

    private static String encode(String subject) {
        return URLEncoder.encode(subject, UTF_8).replace("+", "%20");
    }
}
