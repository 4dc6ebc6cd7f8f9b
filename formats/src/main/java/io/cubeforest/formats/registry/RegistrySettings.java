package io.cubeforest.formats.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.error.Names;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.security.ssl.DefaultSslEngineFactory;
import org.jspecify.annotations.Nullable;

/** Where a registry is and how to be let in. Settings have the names that Confluent's clients use. */
public final class RegistrySettings {
    /** The environment variable with {@code user:password}. */
    public static final String USER_INFO_VARIABLE = "CUBEFOREST_REGISTRY_USER_INFO";

    /** The environment variable with a bearer token. */
    public static final String TOKEN_VARIABLE = "CUBEFOREST_REGISTRY_TOKEN";

    private static final String USER_INFO = "basic.auth.user.info";
    private static final String TOKEN = "bearer.auth.token";
    private static final String TOKEN_FILE = "bearer.auth.token.file";
    private static final Map<String, String> HEADERS = Map.of(
            "bearer.auth.logical.cluster", "target-sr-cluster",
            "bearer.auth.identity.pool.id", "Confluent-Identity-Pool-Id");
    private static final Map<String, String> SOURCES =
            Map.of("basic.auth.credentials.source", "USER_INFO|URL", "bearer.auth.credentials.source", "STATIC_TOKEN");
    private static final ConfigDef TLS = new ConfigDef().withClientSslSupport();
    private static final Pattern VARIABLE = Pattern.compile("\\$\\{(?:env:)?(\\w+)}");

    private final List<URI> urls = new ArrayList<>();
    private final Map<String, String> settings = new HashMap<>();
    private final @Nullable SSLContext tls;

    /**
     * Checks the settings, and replaces each {@code ${env:NAME}} in them. No message shows a secret.
     *
     * @param urls of one registry's servers; {@code user:password@} in one is used for all
     */
    public RegistrySettings(List<String> urls, Map<String, String> given, Map<String, String> environment) {
        settings.put(USER_INFO, environment.getOrDefault(USER_INFO_VARIABLE, ""));
        settings.put(TOKEN, environment.getOrDefault(TOKEN_VARIABLE, ""));
        settings.values().removeIf(String::isEmpty);
        given.forEach(
                (key, value) -> set(key.replaceFirst("^schema\\.registry\\.", ""), expand(key, value, environment)));
        urls.forEach(this::addUrl);
        if (this.urls.isEmpty()) {
            throw CubeforestException.invalid("a registry needs a URL, such as http://localhost:8081");
        }
        if (Stream.of(USER_INFO, TOKEN, TOKEN_FILE)
                        .filter(settings::containsKey)
                        .count()
                > 1) {
            throw CubeforestException.invalid("the registry has more than one password or token; keep one");
        }
        if (!settings.getOrDefault(USER_INFO, ":").contains(":")) {
            throw CubeforestException.invalid("the registry's user info must be spelled user:password");
        }
        this.tls = settings.keySet().stream().anyMatch(key -> key.startsWith("ssl.")) ? tls(settings) : null;
        headers(Kind.INVALID);
    }

    /** Returns the settings of a registry that asks for nothing. */
    public static RegistrySettings of(String... urls) {
        return new RegistrySettings(List.of(urls), Map.of(), Map.of());
    }

    private void set(String key, String value) {
        Set<String> known = new TreeSet<>(List.of(USER_INFO, TOKEN, TOKEN_FILE));
        known.addAll(HEADERS.keySet());
        known.addAll(SOURCES.keySet());
        TLS.names().stream()
                .filter(name -> name.matches("ssl\\.(keystore\\.|truststore\\.|key\\.|protocol).*"))
                .forEach(known::add);
        if (!known.contains(key)) {
            // A secret that strayed onto a line of its own would be the key.
            String shown = key.matches("[a-z]+(\\.[a-z]+)+") ? "'" + key + "'" : "on one line";
            throw CubeforestException.invalid(
                    "unknown registry setting %s; %s".formatted(shown, Names.hint(key, known)));
        }
        if (SOURCES.containsKey(key) && !value.matches(SOURCES.get(key))) {
            throw CubeforestException.invalid("the registry setting '%s' can only be %s"
                    .formatted(key, SOURCES.get(key).replace("|", " or ")));
        }
        settings.put(key, value);
    }

    private static String expand(String key, String value, Map<String, String> environment) {
        return VARIABLE.matcher(value.strip()).replaceAll(variable -> {
            String replacement = environment.get(variable.group(1));
            if (replacement == null) {
                throw CubeforestException.invalid("the registry setting '%s' needs the environment variable %s"
                        .formatted(key, variable.group(1)));
            }
            return Matcher.quoteReplacement(replacement);
        });
    }

    private void addUrl(String text) {
        try {
            URI url = new URI(text.strip()).parseServerAuthority();
            if (url.getHost() == null
                    || url.getPort() > 0xffff
                    || !String.valueOf(url.getScheme()).matches("https?")) {
                throw new URISyntaxException("", "not HTTP");
            }
            if (url.getRawUserInfo() != null) {
                settings.put(USER_INFO, URLDecoder.decode(url.getRawUserInfo().replace("+", "%2B"), UTF_8));
            }
            String port = url.getPort() < 0 ? "" : ":" + url.getPort();
            urls.add(new URI(url.getScheme() + "://" + url.getHost() + port
                    + url.getRawPath().replaceAll("/+$", "")));
        } catch (URISyntaxException e) {
            throw CubeforestException.invalid("'%s' is not a registry URL such as http://localhost:8081"
                    .formatted(text.replaceFirst("(?s)(^\\w+://)?.*@", "$1")));
        }
    }

    /** Kafka's own factory reads JKS, PKCS12 and PEM, so the same files serve for the brokers and the registry. */
    private static SSLContext tls(Map<String, String> settings) {
        try (DefaultSslEngineFactory factory = new DefaultSslEngineFactory()) {
            factory.configure(new AbstractConfig(TLS, settings, false).values());
            return factory.sslContext();
        } catch (KafkaException e) {
            throw CubeforestException.invalid("the registry's TLS settings cannot be used: " + e.getMessage());
        }
    }

    List<URI> urls() {
        return urls;
    }

    @Nullable
    SSLContext tls() {
        return tls;
    }

    /** Returns the headers of a request. A token file is read each time, since tokens are renewed. */
    Map<String, String> headers(Kind failure) {
        Map<String, String> headers = new HashMap<>();
        settings.forEach((key, value) -> {
            switch (key) {
                case USER_INFO ->
                    headers.put("Authorization", "Basic " + Base64.getEncoder().encodeToString(value.getBytes(UTF_8)));
                case TOKEN -> headers.put("Authorization", "Bearer " + value.strip());
                case TOKEN_FILE -> headers.put("Authorization", "Bearer " + readToken(value, failure));
                default -> Optional.ofNullable(HEADERS.get(key)).ifPresent(name -> headers.put(name, value));
            }
        });
        // The HTTP client would refuse such a header too, but would quote it.
        if (!headers.values().stream().allMatch(value -> value.matches("[ -~]*"))) {
            throw new CubeforestException(failure, "the registry's token has characters that HTTP does not allow");
        }
        return headers;
    }

    private static String readToken(String file, Kind failure) {
        try {
            return Files.readString(Path.of(file)).strip();
        } catch (IOException e) {
            throw new CubeforestException(failure, "cannot read the registry's token from " + file);
        }
    }
}
