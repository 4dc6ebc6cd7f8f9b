package io.cubeforest.formats.registry;

import static io.cubeforest.formats.registry.RegistryHttp.encode;

import com.fasterxml.jackson.databind.JsonNode;
import io.cubeforest.formats.registry.RegistryHttp.Answer;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/**
 * Looks up the schema that a record names, and tells one that does not exist from a registry that cannot say.
 *
 * <p>Not every registry answers an unknown id with a 404 of its own. With access control it may be 403, and a route
 * that is not served gets whatever the server or its gateway likes. Such an answer counts as "no such schema" only if
 * an id that cannot exist gets the same one, while the registry shows that it works for this user and this topic.
 */
final class SchemaLookup {
    private static final int UNUSED_ID = Integer.MAX_VALUE;
    private static final UUID UNUSED_GUID = new UUID(0, 0);
    private static final int NO_SUBJECT = 40401;

    private final RegistryHttp http;
    /** For the subject of each topic that this process reads, a request that last gave one of its records' schemas. */
    private final Map<String, Supplier<Answer>> served = new ConcurrentHashMap<>();

    SchemaLookup(RegistryHttp http) {
        this.http = http;
    }

    Optional<JsonNode> byId(int id, String subject) {
        return find(() -> ask(id, subject), () -> ask(UNUSED_ID, subject), subject);
    }

    Optional<JsonNode> byGuid(UUID guid, String subject) {
        return find(() -> get("/schemas/guids/" + guid), () -> get("/schemas/guids/" + UNUSED_GUID), subject);
    }

    /** Tells whether a schema that this topic's records have named can still be had. */
    boolean servesSchemasOf(String subject) {
        Supplier<Answer> request = served.get(subject);
        return request != null && request.get().isFound();
    }

    private Optional<JsonNode> find(Supplier<Answer> request, Supplier<Answer> requestOfUnused, String subject) {
        Answer answer = request.get();
        if (answer.isUnclear()) {
            Answer first = answer;
            boolean missing = meansMissing(first.status(), requestOfUnused, subject);
            // The trouble may have ended just before the registry showed that it works.
            answer = missing ? request.get() : first;
            if (answer.isUnclear() && !(missing && answer.status() == first.status())) {
                throw answer.asOutage(
                        answer.status() == 403 ? ", and that it may read the subject '" + subject + "'" : "");
            }
        }
        if (!answer.isFound()) {
            return Optional.empty();
        }
        served.put(subject, request);
        return Optional.of(answer.body());
    }

    private boolean meansMissing(int status, Supplier<Answer> requestOfUnused, String subject) {
        Answer latest = http.latest(subject);
        if (latest.isFound()) {
            // The right to a subject covers all its ids, so one that is forbidden is not this topic's.
            return servesIdOf(latest, subject)
                    && (status == 403 || requestOfUnused.get().status() == status);
        }
        if (requestOfUnused.get().status() != status) {
            return false;
        }
        if (served.containsKey(subject)) {
            return servesSchemasOf(subject);
        }
        return latest.status() == 404 && worksWithoutSubject(status, latest);
    }

    /** Judges a registry that has served nothing yet, and has no subject for the topic, as with a topic of JSON. */
    private boolean worksWithoutSubject(int status, Answer noSubject) {
        boolean refusal = status >= 400 && status < 500;
        if (refusal && noSubject.body().path("error_code").asInt() == NO_SUBJECT) {
            return true;
        }
        Answer subjects = http.get("/subjects");
        if (!subjects.isFound() || !subjects.body().isArray()) {
            return false;
        }
        String any = subjects.body().path(0).asText();
        return any.isEmpty() || servesIdOf(http.latest(any), any);
    }

    private boolean servesIdOf(Answer version, String subject) {
        JsonNode id = version.body().path("id");
        return id.isInt() && ask(id.intValue(), subject).isFound();
    }

    /** Some registries look only under the subject, where a producer that names subjects by record has put nothing. */
    private Answer ask(int id, String subject) {
        Answer inSubject = get("/schemas/ids/" + id + "?subject=" + encode(subject));
        // After a fault, the bare id could give the schema of another context.
        return inSubject.status() >= 400 && inSubject.status() < 500 && mayBeElsewhere(inSubject, subject)
                ? get("/schemas/ids/" + id)
                : inSubject;
    }

    /** So it could after a refusal, if the subject exists. */
    private boolean mayBeElsewhere(Answer inSubject, String subject) {
        return inSubject.status() != 403 || !http.latest(subject).isFound();
    }

    private Answer get(String path) {
        Answer answer = http.get(path);
        return answer.isFound() && !answer.body().path("schema").isTextual()
                ? new Answer(200, answer.body(), "the registry's answer holds no schema; check its URL")
                : answer;
    }
}
