package io.cubeforest.ingest.kafka;

import io.cubeforest.error.CubeforestException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The user's client settings, with variables filled in, and the texts among them that no message may show. */
final class KafkaConfigFile {
    static final KafkaConfigFile NONE = new KafkaConfigFile(Map.of(), Set.of());

    private static final Pattern VARIABLE = Pattern.compile("\\$\\{(?:env:)?([A-Za-z_][A-Za-z0-9_]*)}");
    private static final Pattern SECRET_KEY =
            Pattern.compile(".*(password|secret|jaas\\.config|\\.key|token|user\\.info)");
    private static final Pattern SECRET_OPTION =
            Pattern.compile("(?i)(?:password|secret|token)\\s*=\\s*[\"']?([^\"'\\s;]+)");
    private static final Pattern CLIENT_PREFIX =
            Pattern.compile("^((main\\.|restore\\.|global\\.)?consumer|producer|admin)\\.");

    /** A setting that may be left out or given one of these values. */
    private record Guard(String key, Set<String> allowed, String why) {}

    private static final List<Guard> GUARDS = List.of(
            new Guard("enable.auto.commit", Set.of("false"), "offsets are committed only once the store is durable"),
            new Guard("isolation.level", Set.of("read_committed"), "aborted transactions would be counted"),
            new Guard("auto.offset.reset", Set.of("none"), "events would be skipped or repeated unnoticed"),
            new Guard("allow.auto.create.topics", Set.of("false"), "a deleted topic would come back empty"),
            new Guard("check.crcs", Set.of("true"), "damaged records would be counted"),
            new Guard("acks", Set.of("all", "-1"), "an acknowledged record could be lost"),
            new Guard("enable.idempotence", Set.of("true"), "a retry could write a record twice"),
            new Guard("processing.guarantee", Set.of("exactly_once_v2"), "a restart could repeat events"),
            new Guard("transactional.id", Set.of(), "each command names its own transactions"),
            new Guard("group.id", Set.of(), "the group is given by --group"),
            new Guard("key.serializer", Set.of(), "Cubeforest encodes records itself"),
            new Guard("value.serializer", Set.of(), "Cubeforest encodes records itself"),
            new Guard("key.deserializer", Set.of(), "Cubeforest decodes records itself"),
            new Guard("value.deserializer", Set.of(), "Cubeforest decodes records itself"));

    private final Map<String, String> settings;
    private final List<String> secrets;

    private KafkaConfigFile(Map<String, String> settings, Set<String> secrets) {
        this.settings = Map.copyOf(settings);
        this.secrets = secrets.stream()
                .filter(secret -> !secret.isBlank())
                .sorted(Comparator.comparingInt(String::length).reversed())
                .toList();
    }

    static KafkaConfigFile read(Path file, Map<String, String> environment) {
        Map<String, String> written = SettingsFile.read(file, "Kafka");
        Map<String, String> settings = new TreeMap<>();
        Set<String> secrets = new HashSet<>();
        for (String key : written.keySet()) {
            String value = VARIABLE.matcher(written.getOrDefault(key, "").strip())
                    .replaceAll(variable -> {
                        String text = environment.get(variable.group(1));
                        if (text == null) {
                            throw CubeforestException.invalid(
                                    "%s: '%s' needs the environment variable %s, which is not set"
                                            .formatted(file, key, variable.group(1)));
                        }
                        secrets.add(text);
                        return Matcher.quoteReplacement(key.endsWith("jaas.config") ? jaasEscaped(text) : text);
                    });
            if (SECRET_KEY.matcher(key).matches()) {
                secrets.add(value);
                SECRET_OPTION.matcher(value).results().forEach(option -> secrets.add(option.group(1)));
            }
            guard(file, key, value);
            settings.put(key, value);
        }
        return new KafkaConfigFile(settings, secrets);
    }

    Map<String, String> settings() {
        return settings;
    }

    /** Returns the settings without a prefix, overlaid with those that start with this client's name. */
    Map<String, String> settings(String client) {
        Map<String, String> own = new TreeMap<>(settings);
        own.keySet().removeIf(key -> CLIENT_PREFIX.matcher(key).find());
        settings.forEach((key, value) -> {
            if (key.startsWith(client + ".")) {
                own.put(key.substring(client.length() + 1), value);
            }
        });
        return own;
    }

    String redact(String message) {
        // Kafka quotes the word at which it stopped, and that may be a piece of a password.
        if (message.contains("in JAAS config")) {
            return "sasl.jaas.config is malformed; write it as: LoginModule required name=\"value\" ...;";
        }
        String safe = message;
        for (String secret : secrets) {
            safe = safe.replace(secret, "[hidden]");
        }
        return safe;
    }

    /** A variable stands for one quoted value, unless it holds the whole login entry. */
    private static String jaasEscaped(String text) {
        return text.contains("LoginModule ") ? text : text.replace("\\", "\\\\").replace("\"", "\\\"");
    }

    private static void guard(Path file, String key, String value) {
        String plain = CLIENT_PREFIX.matcher(key).replaceFirst("");
        for (Guard guard : GUARDS) {
            if (guard.key().equals(plain) && !guard.allowed().contains(value.toLowerCase(Locale.ROOT))) {
                throw CubeforestException.invalid(
                        "%s: remove the setting '%s'; it is refused because %s".formatted(file, key, guard.why()));
            }
        }
    }
}
