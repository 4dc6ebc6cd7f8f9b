package io.cubeforest.ingest.publish;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.error.BadEventException;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.formats.avro.AvroSchemas;
import io.cubeforest.formats.registry.RegisteredSchema;
import io.cubeforest.formats.registry.RegistryClient;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.UUID;
import java.util.function.Consumer;
import org.apache.avro.Schema;

/**
 * Registers the schemas of an {@link EventEncoder}, whatever the registry's compatibility level. A record is read with
 * the schema that it names, so one that the topic's subject cannot take does as well under a subject of its own.
 */
public final class EventSubjects {
    private EventSubjects() {}

    /** Returns the schema's id, and tells {@code notes} if it is not under the topic's subject. */
    public static int register(RegistryClient registry, String topic, Schema schema, Consumer<String> notes) {
        String usual = topic + "-value";
        String text = schema.toString();
        // Producers that use their subject's latest version must not find this one there.
        boolean taken = isTaken(registry, usual, schema);
        OptionalInt id = taken ? OptionalInt.empty() : registry.registerIfCompatible(usual, text);
        if (id.isPresent()) {
            return id.getAsInt();
        }
        String own = "%s-%s-%s"
                .formatted(
                        topic,
                        schema.getFullName(),
                        UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString().substring(0, 8));
        int ownId;
        try {
            ownId = registry.register(own, text);
        } catch (CubeforestException refused) {
            // This user may have the right to the topic's subject alone.
            return (taken ? registry.registerIfCompatible(usual, text) : id).orElseThrow(() -> refused);
        }
        if (registry.byId(ownId, usual)
                .flatMap(EventSubjects::parse)
                .filter(schema::equals)
                .isEmpty()) {
            throw CubeforestException.invalid(
                    ("the schema got the id %d, which readers of '%s' would take for another; if that subject is in a"
                                    + " context, end --registry with /contexts/NAME")
                            .formatted(ownId, usual));
        }
        notes.accept("the subject '%s' holds %s, so this schema is under '%s'"
                .formatted(usual, taken ? "another record" : "a version that is not compatible", own));
        return ownId;
    }

    private static boolean isTaken(RegistryClient registry, String subject, Schema schema) {
        try {
            return registry.latest(subject)
                    .map(latest -> parse(latest)
                            .filter(other -> other.getFullName().equals(schema.getFullName()))
                            .isEmpty())
                    .orElse(false);
        } catch (BadEventException e) {
            return true; // It has references, which ours never have.
        }
    }

    private static Optional<Schema> parse(RegisteredSchema schema) {
        try {
            return schema.type().equals("AVRO")
                    ? Optional.of(AvroSchemas.parse(schema.text(), List.of()))
                    : Optional.empty();
        } catch (BadEventException e) {
            return Optional.empty();
        }
    }
}
